#pragma once

#include "greenveil/signal/program.hpp"

namespace greenveil {

/// Gives each stage that shows a crossing its walk. One that the program can pass by is on call, and the
/// others are on recall. Throws Uncontrollable if a walk on call is not a stage of its own.
void read_walks(const Program& program, Junction& junction);

}  // namespace greenveil
