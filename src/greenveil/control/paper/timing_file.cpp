#include "greenveil/control/paper/timing_file.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr int kFormatVersion = 1;

/// A value in the file, and the way to it for messages.
struct Node {
  const Json& json;
  std::string place;

  [[nodiscard]] const Json& object() const {
    if (!json.is_object()) reject("{} must be an object", place.empty() ? "the file" : place);
    return json;
  }

  [[nodiscard]] Node operator[](const std::string& key) const {
    const std::string inner = place.empty() ? key : place + "." + key;
    const Json* found = nullptr;
    for (const auto& item : object().items()) {
      if (lower_case(trim(item.key())) != key) continue;
      if (found != nullptr) reject("{} is given twice", inner);
      found = &item.value();
    }
    if (found == nullptr) reject("{} is missing", inner);
    return {*found, inner};
  }

  [[nodiscard]] std::vector<Node> list() const {
    if (!json.is_array()) reject("{} must be a list", place);
    std::vector<Node> items;
    for (const Json& item : json) items.push_back({item, fmt::format("{}[{}]", place, items.size())});
    return items;
  }

  [[nodiscard]] double number() const {
    if (json.is_number()) return json.get<double>();
    const std::optional<double> quoted =
        json.is_string() ? parse_number(json.get<std::string>()) : std::nullopt;
    if (!quoted) reject("{} is {:.40}, but must be a number", place, to_text(json, -1));
    return *quoted;
  }
};

TimingStream stream_from(const std::string& id, const Node& node) {
  return {id,
          node["min_green"].number(),
          node["max_green"].number(),
          node["yellow"].number(),
          node["red_clearance"].number(),
          node["startup_lost"].number(),
          node["yellow_lost"].number(),
          node["headway"].number(),
          node["red_elapsed"].number(),
          node["queued"].number(),
          node["share"].number()};
}

size_t stream_named(const TimingProblem& problem, const Node& node) {
  const std::string id = node.json.is_string()   ? node.json.get<std::string>()
                         : node.json.is_number() ? fmt::format("{}", node.number())
                                                 : to_text(node.json, -1);
  const auto found = std::ranges::find(problem.streams, trim(id), &TimingStream::id);
  if (found == problem.streams.end())
    reject("{} names the stream '{:.40}', which is not in streams", node.place, id);
  return found - problem.streams.begin();
}

TimingProblem problem_from(const Node& file) {
  if (file.object().contains("format_version") && file["format_version"].number() != kFormatVersion) {
    reject("format_version is {}, but this release reads version {}", file["format_version"].number(),
           kFormatVersion);
  }
  TimingProblem problem;
  for (const auto& item : file["streams"].object().items()) {
    problem.streams.push_back(
        stream_from(std::string(trim(item.key())), {item.value(), "streams." + item.key()}));
  }
  for (const Node& group : file["groups"].list()) {
    auto& rings = problem.groups.emplace_back().rings;
    for (const Node& ring : group.list()) {
      rings.emplace_back();
      for (const Node& stream : ring.list()) rings.back().push_back(stream_named(problem, stream));
    }
  }
  for (const Node& rate : file["total_rates"].list()) problem.total_rates.push_back(rate.number());
  problem.min_cycle_s = file["cycle"]["min"].number();
  problem.max_cycle_s = file["cycle"]["max"].number();
  validate(problem);
  return problem;
}

}  // namespace

TimingProblem read_timing_problem(const std::filesystem::path& path) {
  const Json json = read_json(path);
  try {
    return problem_from({json, ""});
  } catch (const InputError& error) {
    reject("{}: {}", path.string(), error.what());
  }
}

Json to_json(const TimingProblem& problem, const Timing& timing) {
  Json json = {{"objective", timing.objective}, {"cycle", timing.cycle_s}};
  for (size_t stream = 0; stream < problem.streams.size(); ++stream) {
    json["streams"][problem.streams[stream].id] = {{"green_start", timing.greens[stream].start_s},
                                                   {"green_end", timing.greens[stream].end_s}};
  }
  return json;
}

}  // namespace greenveil
