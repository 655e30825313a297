#pragma once

#include <string>

namespace greenveil {

/// The program that a signal had at the start. SUMO keeps it running, unseen, while another has the signal.
class OwnProgram {
 public:
  OwnProgram(std::string signal, bool nema);

  /// Gives the signal back to it if it shows `shown` just now, so that the lights do not change and a fixed
  /// plan is in step. Returns whether it did.
  bool resume_if_showing(const std::string& shown) const;

 private:
  std::string signal_;
  std::string program_;
  bool nema_;
};

}  // namespace greenveil
