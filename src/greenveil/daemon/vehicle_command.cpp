#include "greenveil/base/text.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/vehicle/public_vehicle_role.hpp"
#include "greenveil/field/vehicle/vehicle_role.hpp"

namespace greenveil {

void add_vehicle_command(CommandLine& line) {
  struct Options : SharedOptions {
    VehicleOptions vehicle;
  };
  const auto options = std::make_shared<Options>();
  VehicleOptions& vehicle = options->vehicle;
  Command command = line.add(
      "vehicle",
      "Take part in rounds, or with a public vehicle's keys ask for priority. Reads position, speed and turn "
      "as JSON lines, until its input ends.",
      "my-gps | greenveild vehicle --keys keys/car-7\n"
      R"(  where each line is like {"latitude": 33.6, "longitude": -112.2, "speed_mps": 4.2, "turn": "left"})");
  add_service_options(command, *options, "Junctions to know besides those that are published");
  add_broker_options(command, *options, "The vehicle's key folder");
  command.option("budget", "FILE",
                 "Where it keeps what it has spent (default: budget.json in the key folder)",
                 [&](const std::string& text) { vehicle.budget_file = text; });
  command.option("epsilon", "E", "All that it spends on one visit to one signal (default 3)",
                 number_into(vehicle.policy.visit_epsilon, "epsilon", 0, kMostEpsilon));
  command.option("trip-epsilon", "E", "All that it spends on a trip (default: no bound)",
                 [&](const std::string& text) {
                   vehicle.policy.trip_epsilon = number_in_range("trip-epsilon", text, 0, 1e6);
                 });
  command.option("survey-junction-epsilon", "E",
                 "All that it spends on surveys of one junction in any 28 days (default 10)",
                 number_into(vehicle.policy.survey_epsilon_at_a_junction, "survey-junction-epsilon", 0, 1e6));
  command.option("survey-total-epsilon", "E",
                 "All that it spends on surveys in any 28 days; with 0 it takes no part (default 100)",
                 number_into(vehicle.policy.survey_epsilon_in_all, "survey-total-epsilon", 0, 1e6));
  command.option("survey-slot", "S",
                 "When a survey's report is sent tells only in which slot of so many seconds the visit began "
                 "(default 900)",
                 number_into(vehicle.policy.survey_slot_s, "survey-slot", 1, 86'400));
  command.flag("surveys-only", "Take no part in live rounds, and so keep no connection that lasts a visit",
               vehicle.policy.surveys_only);
  command.option("colluding", "F",
                 "secure: share of a roster that a round must withstand colluding (default 0.1)",
                 number_into(vehicle.policy.tolerance.colluding, "colluding", 0, 1));
  command.flag("any-secure-query",
               "Under secure, answer any query at any price, as the paper's controllers need. A centre with "
               "two credentials can then read the answers",
               vehicle.policy.any_secure_query);
  command.flag("secure-despite-helper",
               "Take part in secure rounds even after the authority has named a helper",
               vehicle.policy.secure_despite_helper);
  command.flag("keep-connection",
               "Do not reconnect after each round. Saves radio, but lets the broker link rounds",
               vehicle.keep_connection);
  command.on_run([options, &vehicle] {
    vehicle.broker = options->keyed_broker();
    vehicle.sites = options->sites;
    if (vehicle.budget_file.empty()) vehicle.budget_file = vehicle.broker.keys / "budget.json";
    serve("vehicle", options->service, [&](Metrics& metrics) {
      return is_public_vehicles_folder(vehicle.broker.keys)
                 ? make_public_vehicle_role(vehicle.broker, vehicle.sites, metrics)
                 : make_vehicle_role(vehicle, metrics);
    });
  });
}

}  // namespace greenveil
