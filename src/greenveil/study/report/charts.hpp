#pragma once

#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/study/statistics.hpp"

// Chart.js configurations, each with a width and a height.

namespace greenveil {

struct Bar {
  std::string label;
  Estimate value;
  std::string series;  ///< Decides its colour.
};

[[nodiscard]] Json bar_chart(const std::string& title, const std::vector<Bar>& bars);

struct PlotPoint {
  std::string series;
  double x = 0;
  Estimate y;
};

struct Plot {
  std::string title;
  std::string x_title;
  std::vector<PlotPoint> points;
  std::vector<Bar> levels;  ///< Dashed lines right across.
  bool lines = true;
  bool markers = true;
  bool log_x = false;
  bool log_y = false;
  int width = 365;
};

[[nodiscard]] Json plot_chart(const Plot& plot);

/// Straight lines of one look. With no name they stay out of the legend.
struct Strokes {
  struct Segment {
    double from_x = 0;
    double from_y = 0;
    double to_x = 0;
    double to_y = 0;
  };

  std::string name;
  std::string colour;
  double width = 1;
  std::vector<Segment> segments;
};

struct Drawing {
  std::string title;
  std::string x_title;
  std::string y_title;
  std::vector<Strokes> strokes;  ///< The first lie on top.
  double right = 0;              ///< The x axis runs from 0 to here.
  int width = 365;
};

[[nodiscard]] Json strokes_chart(const Drawing& drawing);

/// A coloured rectangle: a stretch of time in a timing diagram.
struct Span {
  std::string row;
  double from = 0;
  double to = 0;
  std::string colour;
};

[[nodiscard]] Json span_chart(const std::string& title, const std::vector<Span>& spans);

}  // namespace greenveil
