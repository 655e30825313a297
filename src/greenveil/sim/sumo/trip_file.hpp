#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace greenveil {

struct VehicleTrip {
  std::string id;
  std::string type;
  double due_s = 0;
  double delay_s = 0;  ///< timeLoss + departDelay.
  double stops = 0;
  bool finished = false;
  bool ended_in_teleport = false;
  bool ended_in_collision = false;
};

/// A walk or a ride that a person has begun.
struct PersonStage {
  std::string vehicle;  ///< Empty for a walk.
  double duration_s = 0;
  double time_loss_s = 0;  ///< SUMO knows it only once the stage is finished.
  double top_speed_mps = 0;
  bool finished = false;
};

struct PersonTrip {
  std::string id;
  double depart_s = 0;
  std::vector<PersonStage> stages;
  bool finished = true;
};

struct TripFile {
  std::vector<VehicleTrip> vehicles;
  std::vector<PersonTrip> persons;  ///< Those who set out.
};

/// Reads SUMO's trip file one line at a time. `end_s` is when the simulation stopped.
[[nodiscard]] TripFile read_trip_file(const std::filesystem::path& file, double end_s);

}  // namespace greenveil
