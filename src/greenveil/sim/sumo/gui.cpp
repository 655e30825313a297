#include "greenveil/sim/sumo/gui.hpp"

#include <cmath>
#include <string>

// The library exports these, but their headers are not installed.
namespace libsumo {
struct Helper {
  static void registerStateListener();
};
}  // namespace libsumo

struct MSNet {
  static MSNet* getInstance();
  void closeSimulation(long long begin_ms, const std::string& reason);
};

struct OutputDevice {
  static void closeAll(bool keep_error_log);
};

namespace greenveil {

void listen_for_events_under_gui() { libsumo::Helper::registerStateListener(); }

void finish_outputs_under_gui(double begin_s) {
  MSNet::getInstance()->closeSimulation(std::llround(1000 * begin_s), "The run is over.");
  OutputDevice::closeAll(true);
}

}  // namespace greenveil
