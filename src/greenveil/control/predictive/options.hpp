#pragma once

#include "greenveil/control/loops/options.hpp"

namespace greenveil {

/// Every tuning value of `predictive`. What merely describes traffic, such as the time lost at a start, is a
/// constant beside its use.
struct PredictiveOptions {
  LoopsOptions loops;

  // When it may depart from the own plan.

  /// Visits by connected vehicles in the last half hour. With fewer, the belief is little but its prior.
  double least_visits = 10;

  /// Own cycles to listen for before leaving a plan that may be well timed, and half as many for one that is
  /// plainly not. A busy junction's long queues take that long to show.
  double least_cycles = 4;

  /// The cycle that the traffic needs at worst, over the own plan's. Plans that were timed for their traffic
  /// come out above this, also where they share a busier neighbour's cycle.
  double wasteful_cycle = 0.38;

  /// The same for likely demand, above which a departure that few vehicles support is called off at once.
  double fitting_cycle = 0.8;

  /// A cycle must also be this much longer than needed. A shorter plan has less to gain than wrong beliefs
  /// lose.
  double least_cycle_saved_s = 30;

  /// With a penetration that is surely this high, that saving or an overload is reason enough for a lone
  /// signal. With a fifth connected, leaving a well timed plan added up to a half to its delay.
  double ample_penetration = 0.3;

  /// A lower one may be this many times too high, and a busy junction then looks quiet.
  double overrated_penetration = 2;

  /// And demand may be this many standard deviations above its mean, which then is little but a first guess.
  double underrated_demand = 1.3;

  /// With one that is not surely this high, answers mislead, and no fixed plan is left.
  double useful_penetration = 0.05;

  /// Places that the own plan usually leaves queued, beyond which it is overloaded and not merely unlucky.
  double overloaded_places = 10;

  /// The share of the cycle that it must then have to spare elsewhere. With none, any change loses capacity.
  double least_slack = 0.1;

  /// Critical lanes that need this share of the time, with none to spare, are served as well as they can be.
  double saturated = 0.8;

  /// The same by loop counts. They count only those who get through, and so read low.
  double saturated_by_loops = 0.7;

  /// Platoons hold together this far, so signals nearer than this count on each other's plans. Without
  /// them, queues reach back to the signal before, and can lock both.
  double coordinated_m = 800;

  /// Between signals nearer than this, stopped vehicles cannot change lanes, so not even loops may time them.
  double close_coupled_m = 45;

  /// Head counts of this many times what the belief accounts for mean that the belief is wrong. Vehicles that
  /// have passed and wait at the next signal make smaller surpluses common.
  double surplus_heads = 2;

  /// A departure has failed once head counts stay this many above the own plan's highest. Fewer are chance.
  double added_heads = 2;

  /// A departure cures what it was made for, so its reason is held for this long.
  double reason_lasts_s = 900;

  // What it asks.

  /// Slower vehicles count as queued. A higher limit takes in those who only slow for a bend or a side road.
  double slow_mps = 3;

  /// Answers that a band of a full queue should hold. Narrower bands place a queue's end better, but each
  /// adds noise.
  double band_answers = 0.6;

  /// Every lane group's whole queue is asked this often, whatever is believed of it.
  double longest_unasked_s = 90;

  /// A survey spends a queue's answers before they can show whether it leaves, so only one green in so many
  /// has one.
  int greens_a_survey = 5;

  // What it believes.

  /// Vehicles a second from one lane's queue, when nothing hinders it.
  double saturation_flow = 0.55;

  /// The least chance, each half minute, of a queue that nothing foretold. More, and noise holds empty
  /// greens.
  double surprise = 0.003;

  /// Of arrivals from a neighbour, the most that are taken to come in its platoons, which are themselves
  /// beliefs.
  double platoon_share = 0.5;

  /// Of the flow into a link that is believed full, the share that is taken to be held up. More starves the
  /// upstream signal whenever that belief is wrong.
  double most_blocked = 0.3;

  // How it decides.

  /// A green holds while a queue is this likely to remain. The chance falls as the junction gets busier.
  double hold_chance = 0.6;

  /// Turners who yield are slow to be heard, so the chance of their queue counts this many times.
  double yielding_weight = 1.3;

  /// A phase is served once a queue is this likely. Higher values strand those who are not connected.
  double call_chance = 0.38;

  /// A protected turn that also has a permissive green is served once more than so many are likely to wait.
  double relief_vehicles = 2;

  /// What a stop costs, beside the wait.
  double stop_s = 8;

  /// The weight of those who wait against those who are coming. Below 1, since short cycles lose capacity.
  double waiting_weight = 0.85;

  /// Vehicle-seconds that each second of a hold must save. With no floor, noise lengthens every cycle.
  double least_saving = 2.5;

  /// The same where loops watch every lane of the green. They end it so well that a hold seldom pays.
  double least_saving_with_loops = 6;

  /// A green with this many times the traffic of those at red is a main road's, and lasts as long as in the
  /// own plan. Between roads that are more alike, that only lengthens the cycle.
  double main_road_flow = 3;

  /// Unless those at red have waited this share of what a red would cost the main road.
  double side_road_patience = 0.5;
};

}  // namespace greenveil
