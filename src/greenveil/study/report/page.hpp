#pragma once

#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/study/comparison.hpp"

namespace greenveil {

struct HeatMap {
  std::string title;
  std::string corner;
  std::vector<double> columns;
  std::vector<double> rows;
  std::vector<double> values;  ///< Row by row.
};

/// One HTML file that needs no network. Whatever it is given stays text.
class ReportPage {
 public:
  ReportPage(std::string title, const std::string& finding);

  void heading(const std::string& text, int level = 2);
  void paragraph(const std::string& text);

  /// The first row holds the headings.
  void table(const Rows& rows);

  /// Side by side, where there is room.
  void charts(const std::vector<Json>& specs);
  void heat_maps(const std::vector<HeatMap>& maps);

  [[nodiscard]] std::string html() const;

 private:
  std::string title_;
  std::string body_;
};

}  // namespace greenveil
