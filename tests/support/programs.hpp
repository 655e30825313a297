#pragma once

#include <string>
#include <utility>
#include <vector>

#include "greenveil/signal/program.hpp"

namespace greenveil::test {

using Lines = std::vector<std::pair<std::string, double>>;

/// Every link has a lane and an approach of its own.
inline Program program_of(const Lines& lines) {
  Program program{"test"};
  for (size_t link = 0; link < lines.front().first.size(); ++link) {
    program.links.push_back({{"lane" + std::to_string(link)}, "road" + std::to_string(link)});
  }
  for (const auto& [state, duration_s] : lines)
    program.phases.push_back({state, duration_s, duration_s, duration_s});
  return program;
}

/// Links, in pairs of through and left: from the west, east, north and south.
inline Program crossroads(const Lines& lines) {
  Program program = program_of(lines);
  for (size_t link = 0; link < 8; ++link) {
    program.links[link].approach = "road" + std::to_string(link / 2);
    for (size_t other = 0; other < 8; ++other) {
      if (link / 4 != other / 4 || (link ^ other) == 3) program.links[link].foes.push_back(other);
    }
  }
  return program;
}

inline Program leading_lefts() {
  return crossroads({{"rGrGrrrr", 12},
                     {"ryryrrrr", 3},
                     {"GrGrrrrr", 20},
                     {"yryrrrrr", 4},
                     {"rrrrrrrr", 2},
                     {"rrrrrGrG", 12},
                     {"rrrrryry", 3},
                     {"rrrrGrGr", 20},
                     {"rrrryryr", 4},
                     {"rrrrrrrr", 2}});
}

inline Program lagging_permitted_lefts() {
  return crossroads({{"GgGgrrrr", 30},
                     {"ygygrrrr", 3},
                     {"rGrGrrrr", 6},
                     {"ryryrrrr", 3},
                     {"rrrrrrrr", 2},
                     {"rrrrGgGg", 30},
                     {"rrrrygyg", 3},
                     {"rrrrrGrG", 6},
                     {"rrrrryry", 3},
                     {"rrrrrrrr", 2}});
}

/// Link 2 is a crossing beside link 0, and link 3 one beside link 1.
inline Program with_crossings() {
  Program program =
      program_of({{"grGr", 30}, {"grrr", 12}, {"yrrr", 3}, {"rgrG", 30}, {"rgrr", 12}, {"ryrr", 3}});
  program.links[2] = program.links[3] = {{}, "", true};
  return program;
}

/// Link 2 is a crossing with a stage of its own, which the program passes by unless it is called.
inline Program with_a_walk_on_call() {
  Program program = program_of(
      {{"Grr", 25}, {"yrr", 3}, {"rrr", 2}, {"rGr", 15}, {"ryr", 3}, {"rrr", 2}, {"rrG", 12}, {"rrr", 10}});
  program.links[2] = {{}, "", true};
  program.phases[5].next = {6, 0};
  return program;
}

/// The links of `with_crossings`, with walks of 7 s and clearances of 12 s inside the greens.
inline Junction with_timed_walks(bool on_call) {
  const Walk walk{7, 12, on_call};
  Junction junction = junction_from(with_crossings());
  junction.phases = {{"2", "grGr", 8, 60, 30, {{"yrrr", 3}, {"rrrr", 2}}, !on_call, walk},
                     {"4", "rgrG", 8, 60, 15, {{"ryrr", 3}, {"rrrr", 2}}, !on_call, walk}};
  return junction;
}

inline Program nema(const std::string& first_ring, const std::string& barrier_phases) {
  Program program = crossroads({{"rrrGrrrr", 0},
                                {"Ggrrrrrr", 0},
                                {"rrrrrrrG", 0},
                                {"rrrrGgrr", 0},
                                {"rGrrrrrr", 0},
                                {"rrGgrrrr", 0},
                                {"rrrrrGrr", 0},
                                {"rrrrrrGg", 0}});
  for (size_t phase = 0; phase < 8; ++phase) {
    const auto spread = static_cast<double>(phase % 3);
    program.phases[phase] = {program.phases[phase].state, 90, 4 + spread,     30,
                             std::to_string(phase + 1),   {}, 3 + spread / 2, spread};
  }
  program.nema = true;
  program.parameters = {{"ring1", first_ring},
                        {"ring2", "5,6,7,8"},
                        {"barrier2Phases", barrier_phases},
                        {"barrierPhases", "4,8"}};
  return program;
}

}  // namespace greenveil::test
