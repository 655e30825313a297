#include "greenveil/study/report/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/base/text.hpp"

// The chart library goes into the program, so that an installed copy needs no other file.
asm(".pushsection .rodata\n"
    "greenveil_chart_js: .incbin \"" GREENVEIL_CHART_JS
    "\"\n"
    ".byte 0\n"
    ".popsection");
extern "C" const char greenveil_chart_js[];

namespace greenveil {
namespace {

constexpr const char* kStyle = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #202428; max-width: 1150px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.1em; color: #007a59; margin: 0 }
h2 { border-top: 1px solid #d8dce0; padding-top: 1em }
h1, h2, h3, p { overflow-wrap: anywhere }
.finding { font-size: 1.5em; line-height: 1.3; margin-top: .3em }
.charts { display: flex; flex-wrap: wrap; align-items: start; gap: 1em; margin: 1em 0 }
.charts, .table { overflow-x: auto }
table { border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums; margin: 1em 0 }
th, td { text-align: left; padding: .25em 1.2em .25em 0; border-bottom: 1px solid #e4e7ea; max-width: 32em; overflow-wrap: break-word }
.heat th, .heat td { font-size: .85em; padding: .3em .45em; text-align: center; border: 0 }
caption { font-weight: bold; text-align: left })";

constexpr const char* kDrawCharts =
    R"(Chart.defaults.plugins.legend.labels.filter = (entry) => entry.text !== "";
Chart.defaults.scales.logarithmic.ticks.callback = (value) => /^[1235]e/.test(value.toExponential()) ? value : null;
for (const canvas of document.querySelectorAll("canvas"))
  canvas.dataset.drawn = new Chart(canvas, JSON.parse(canvas.dataset.chart)).getDatasetMeta(0).data.length;)";

std::string escaped(const std::string& text) {
  return replace_all(replace_all(replace_all(replace_all(text, "&", "&amp;"), "<", "&lt;"), ">", "&gt;"), "'",
                     "&#39;");
}

}  // namespace

ReportPage::ReportPage(std::string title, const std::string& finding)
    : title_(std::move(title)),
      body_(fmt::format("<h1>{}</h1>\n<p class='finding'>{}</p>\n", escaped(title_), escaped(finding))) {}

void ReportPage::heading(const std::string& text, int level) {
  body_ += fmt::format("<h{0}>{1}</h{0}>\n", level, escaped(text));
}

void ReportPage::paragraph(const std::string& text) { body_ += fmt::format("<p>{}</p>\n", escaped(text)); }

void ReportPage::table(const Rows& rows) {
  body_ += "<div class='table'><table>\n";
  for (const std::vector<std::string>& row : rows) {
    body_ += "<tr>";
    for (const std::string& cell : row)
      body_ += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void ReportPage::charts(const std::vector<Json>& specs) {
  body_ += "<div class='charts'>\n";
  for (const Json& spec : specs) {
    body_ +=
        fmt::format("<canvas role='img' aria-label='{}' width='{}' height='{}' data-chart='{}'></canvas>\n",
                    escaped(spec["options"]["plugins"]["title"]["text"]), spec["width"].dump(),
                    spec["height"].dump(), escaped(to_text(spec, -1)));
  }
  body_ += "</div>\n";
}

void ReportPage::heat_maps(const std::vector<HeatMap>& maps) {
  body_ += "<div class='charts'>\n";
  for (const HeatMap& map : maps) {
    const double lowest = std::ranges::min(map.values);
    const double spread = std::max(1e-9, std::ranges::max(map.values) - lowest);
    body_ += fmt::format("<table class='heat'><caption>{}</caption><tr><th>{}</th>", escaped(map.title),
                         escaped(map.corner));
    for (const double column : map.columns) body_ += fmt::format("<th>{}</th>", column);
    for (size_t cell = 0; cell < map.values.size(); ++cell) {
      if (cell % map.columns.size() == 0)
        body_ += fmt::format("</tr>\n<tr><th>{}</th>", map.rows[cell / map.columns.size()]);
      body_ += fmt::format("<td style='background: rgb(86 164 220 / {:.2f})'>{:.3g}</td>",
                           (map.values[cell] - lowest) / spread, std::round(100 * map.values[cell]) / 100);
    }
    body_ += "</tr></table>\n";
  }
  body_ += "</div>\n";
}

std::string ReportPage::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Greenveil {}, report format 1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src  'unsafe-inline'">
<title>{}</title><style>{}</style></head><body>
{}<!-- Chart.js: copyright its contributors, under the MIT licence. -->
<script>{}</script>
<script>{}</script>
</body></html>
)",
                     GREENVEIL_VERSION, escaped(title_), kStyle, body_,
                     replace_all(greenveil_chart_js, "</script", "<\\/script"), kDrawCharts);
}

}  // namespace greenveil
