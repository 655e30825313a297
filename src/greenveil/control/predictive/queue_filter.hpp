#pragma once

#include <array>
#include <span>

#include "greenveil/control/predictive/options.hpp"
#include "greenveil/control/predictive/question.hpp"

namespace greenveil {

/// Follows one queue through its reds and greens. A green may let it leave freely, slowly or hardly at all,
/// so it keeps a belief for each pace, lets the answers choose among them, and learns how common each is
/// here.
class QueueFilter {
 public:
  /// A band's count, and the answers to be expected in it from outside the queue.
  struct Heard {
    NoisyCount count;
    Others others;
  };

  explicit QueueFilter(const PredictiveOptions& options);

  void start_green();

  /// `asked` says whether those who arrive have been asked on their way.
  void arrive(double vehicles, bool asked);

  /// At a free pace so many would leave, this share of them like clockwork. Returns how many do.
  double depart(double room, double regular);

  /// Each vehicle that has not answered does so with the chance `answering`. `spends` says whether it is then
  /// silent. `doubt` is from 0 to 1, by the time since all of the queue was asked.
  void hear(const Question& question, std::span<const Heard> heard, double lanes, double answering,
            bool spends, double doubt);

  /// A loop says that nobody is there.
  void clear();

  /// A loop says that somebody is. `chance` is that of a lone vehicle that was not foreseen.
  void occupy(float chance);

  [[nodiscard]] double mean() const;

  /// The mean, without the long queues that are only just possible.
  [[nodiscard]] double likely() const;
  /// The share of the queue that has not been asked.
  [[nodiscard]] double fresh_share() const;
  [[nodiscard]] double pace() const;

  /// The chance that more than so many would be left, after room for `room` at a free pace.
  [[nodiscard]] double chance_above(double vehicles, double room = 0) const;

  /// How many would leave, of the queue and those `arriving`, with room for `room` at a free pace.
  [[nodiscard]] double served(double room, double arriving) const;

  /// How many of the first so many have not been asked.
  [[nodiscard]] double fresh_among(double first) const;

 private:
  struct Case {
    double pace = 1;
    double usual = 0;  ///< The share of greens that are like this.
    double chance = 0;
    QueueBelief queue = {};
    double fresh = 0;    ///< At the back, connected or not: those who have not been asked.
    double service = 0;  ///< Towards the next departure.
  };

  template <typename Figure>
  [[nodiscard]] double average(Figure figure) const;

  double least_surprise_;
  double surprise_;
  std::array<Case, 3> cases_;
  double fresh_ = 0;  ///< At the back: those who have come since all of the queue was asked.
};

}  // namespace greenveil
