#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/count_choices.hpp"
#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

constexpr double kFarthestCoordinate = 1e8;

struct ImportOptions {
  std::vector<std::string> ids;
  std::string code_page = kUsualCodePage;       ///< Of tables that are not Unicode.
  std::optional<std::string> plan;              ///< Of a GMNS controller, or a TIMING file.
  std::optional<std::filesystem::path> counts;  ///< To lay over the junctions.
  std::optional<std::string> counts_id;
  std::optional<std::string> date;  ///< These three choose among counts.
  int from_minute = 0;
  int to_minute = 48 * 60;
  bool keeps_left = false;
  std::optional<std::string> length_unit;  ///< These two overrule the file.
  std::optional<std::string> speed_unit;
  CountChoices reading;      ///< Of `counts`. A source is given its own when it is opened.
  bool nodes_apart = false;  ///< Nodes that share a controller stay separate signals.
};

struct Listed {
  std::string id;
  std::string name;
  std::string contents;
};

struct Imported {
  Site site;
  Remarks remarks;
  std::vector<std::string> free_movements;  ///< Those that have no phase because they have no signal.
};

/// An engineer's file, in one of the formats. Everything throws InputError naming the file, the line and the
/// cause.
class Source {
 public:
  virtual ~Source() = default;

  [[nodiscard]] virtual std::vector<Listed> list() const = 0;

  /// The junctions of `options.ids`, which are among those listed. They may lack volumes and phases.
  [[nodiscard]] virtual std::vector<Imported> read(const ImportOptions& options) const = 0;

  /// Makes one junction of the nodes that `read` gave for each controller, once they have their counts.
  virtual void join_under_controllers(std::vector<Imported>& /*junctions*/) const {}
};

}  // namespace greenveil
