#include "greenveil/study/report/charts.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace greenveil {
namespace {

constexpr int kRowPx = 24;
constexpr int kFramePx = 75;

/// A controller keeps its colour from chart to chart. Other series take the rest in turn.
class Palette {
 public:
  std::string colour_of(const std::string& series) {
    static const std::array<const char*, 6> kSpare = {"#009e73", "#d55e00", "#0072b2",
                                                      "#cc79a7", "#e69f00", "#7a5c3e"};
    if (!colours_.contains(series)) colours_[series] = kSpare[spares_++ % kSpare.size()];
    return colours_[series];
  }

 private:
  std::map<std::string, std::string> colours_ = {
      {"as-is", "#9aa0a6"},      {"actuated", "#444a52"},    {"lp", "#56b4e9"},
      {"privacy-lp", "#0072b2"}, {"privacy-tsp", "#cc79a7"}, {"max-pressure", "#e69f00"},
      {"loops", "#1a1a1a"},      {"predictive", "#009e73"},  {"true", "#444a52"}};
  size_t spares_ = 0;
};

Json chart(const char* type, const std::string& title, int width, int height) {
  Json spec = Json::parse(
      R"({"data": {"datasets": []}, "options": {"animation": false, "responsive": false, "color": "#202428",
      "plugins": {"legend": {"display": false, "position": "bottom", "labels": {"boxWidth": 18}},
                  "title": {"display": true, "align": "start", "color": "#202428", "font": {"size": 14}}}}})");
  spec.update({{"type", type}, {"width", width}, {"height", height}});
  spec["options"]["plugins"]["title"]["text"] = title;
  return spec;
}

/// Horizontal bars, with the datasets drawn over each other.
Json rows_chart(const std::string& title, const std::vector<std::string>& labels, int width) {
  Json spec = chart("bar", title, width, kFramePx + kRowPx * static_cast<int>(labels.size()));
  spec["data"]["labels"] = labels;
  spec["options"].update(Json::parse(R"({"indexAxis": "y", "datasets": {"bar": {"grouped": false}},
      "scales": {"y": {"grid": {"display": false}, "ticks": {"autoSkip": false}}}})"));
  return spec;
}

Json axis(const std::string& title, bool logarithmic) {
  return {{"type", logarithmic ? "logarithmic" : "linear"},
          {"title", {{"display", !title.empty()}, {"text", title}}},
          {"grid", {{"color", "#eceef0"}}},
          {"ticks", {{"maxTicksLimit", 12}, {"maxRotation", 0}}}};
}

Json line(const std::string& label, const std::string& colour, const Json& points) {
  return {{"label", label},   {"data", points},   {"borderColor", colour}, {"backgroundColor", colour},
          {"borderWidth", 2}, {"showLine", true}, {"pointRadius", 0}};
}

Json at(double x, const Json& y) { return {{"x", x}, {"y", y}}; }

void add_series(const Plot& plot, const std::string& name, const std::string& colour, Json& datasets) {
  std::vector<PlotPoint> points = plot.points;
  std::erase_if(points, [&](const PlotPoint& point) { return point.series != name; });
  std::ranges::stable_sort(points, {}, &PlotPoint::x);
  Json means = Json::array();
  Json intervals = Json::array();
  for (const PlotPoint& point : points) {
    means.push_back(at(point.x, point.y.mean));
    if (!point.y.margin) continue;
    for (const Json& y : {Json(point.y.mean - *point.y.margin), Json(point.y.mean + *point.y.margin), Json()})
      intervals.push_back(at(point.x, y));
  }
  datasets.emplace_back(line(name, colour, means))
      .update({{"showLine", plot.lines},
               {"pointRadius", !plot.markers ? 0
                               : plot.lines  ? 3.5
                                             : 1.5}});
  if (!intervals.empty()) datasets.emplace_back(line("", colour, intervals))["borderWidth"] = 1;
}

}  // namespace

Json bar_chart(const std::string& title, const std::vector<Bar>& bars) {
  Palette palette;
  std::vector<std::string> labels;
  Json means = {{"label", "mean"}};
  Json intervals = {{"label", "95% interval"}, {"backgroundColor", "black"}, {"barThickness", 2}};
  for (const Bar& bar : bars) {
    labels.push_back(bar.label);
    means["data"].push_back(bar.value.mean);
    means["backgroundColor"].push_back(palette.colour_of(bar.series));
    const double margin = bar.value.margin.value_or(0);
    intervals["data"].push_back({bar.value.mean - margin, bar.value.mean + margin});
  }
  Json spec = rows_chart(title, labels, 365);
  spec["data"]["datasets"] = Json::array({intervals, means});
  return spec;
}

Json plot_chart(const Plot& plot) {
  Json spec = chart("scatter", plot.title, plot.width, plot.width > 500 && plot.markers ? 400 : 300);
  spec["options"]["plugins"]["legend"]["display"] = true;
  spec["options"]["scales"] = {{"x", axis(plot.x_title, plot.log_x)}, {"y", axis("", plot.log_y)}};
  if (plot.points.empty()) return spec;
  const double stretch = plot.log_x ? 1.25 : 1;
  const double left = std::ranges::min(plot.points, {}, &PlotPoint::x).x / stretch;
  const double right = std::ranges::max(plot.points, {}, &PlotPoint::x).x * stretch;
  if (plot.log_x) spec["options"]["scales"]["x"]["ticks"]["autoSkip"] = false;
  if (plot.log_x || !plot.markers) spec["options"]["scales"]["x"].update({{"min", left}, {"max", right}});

  Palette palette;
  Json& datasets = spec["data"]["datasets"];
  std::set<std::string> drawn;
  for (const PlotPoint& point : plot.points) {
    if (drawn.insert(point.series).second)
      add_series(plot, point.series, palette.colour_of(point.series), datasets);
  }
  for (const Bar& level : plot.levels) {
    const Json ends = Json::array({at(left, level.value.mean), at(right, level.value.mean)});
    datasets.emplace_back(line(level.label, palette.colour_of(level.label), ends))
        .update({{"borderDash", {6, 7}}, {"borderCapStyle", "square"}});
  }
  return spec;
}

Json strokes_chart(const Drawing& drawing) {
  Json spec = chart("scatter", drawing.title, drawing.width, drawing.width > 500 ? 440 : 260);
  spec["options"]["plugins"]["legend"]["display"] = true;
  spec["options"]["scales"] = {{"x", axis(drawing.x_title, false)}, {"y", axis(drawing.y_title, false)}};
  spec["options"]["scales"]["x"].update({{"min", 0}, {"max", drawing.right}});
  spec["options"]["scales"]["y"]["grace"] = "2%";
  for (const Strokes& strokes : drawing.strokes) {
    Json points = Json::array();
    for (const Strokes::Segment& one : strokes.segments)
      points.insert(points.end(), {at(one.from_x, one.from_y), at(one.to_x, one.to_y), at(one.to_x, Json())});
    if (!points.empty())
      spec["data"]["datasets"].emplace_back(line(strokes.name, strokes.colour, points))["borderWidth"] =
          strokes.width;
  }
  return spec;
}

Json span_chart(const std::string& title, const std::vector<Span>& spans) {
  std::vector<std::string> labels;
  Json dataset = {{"data", Json::array()}};
  for (const Span& span : spans) {
    if (std::ranges::count(labels, span.row) == 0) labels.push_back(span.row);
    dataset["data"].push_back({{"y", span.row}, {"x", {span.from, span.to}}});
    dataset["backgroundColor"].push_back(span.colour);
  }
  Json spec = rows_chart(title, labels, 1100);
  spec["data"]["datasets"].push_back(dataset);
  spec["options"]["scales"]["x"] = axis("Time (s)", false);
  if (!spans.empty())
    spec["options"]["scales"]["x"].update({{"min", spans.front().from}, {"max", spans.back().to}});
  return spec;
}

}  // namespace greenveil
