#pragma once

#include <functional>
#include <span>
#include <vector>

namespace greenveil {

/// Moves `point` to a nearby least of `cost` in the unit cube, without derivatives, in first steps of `step`.
void minimise_in_cube(const std::function<double(std::span<const double>)>& cost, std::vector<double>& point,
                      double step);

}  // namespace greenveil
