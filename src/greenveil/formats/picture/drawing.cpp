#include "greenveil/formats/picture/drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr double kPictureMargin = 20;

/// To a tenth, with no -0, so that the file does not depend on the last bit of a sine.
double to_pixel_tenths(double value) { return std::round(10 * value + 1e-6) / 10 + 0.0; }

bool continues_a_letter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

std::string as_xml_text(const std::string& words) {
  std::string text = printable(words);
  // XML has no way to write the last two.
  for (const auto& [from, to] : {std::pair("&", "&amp;"), std::pair("<", "&lt;"), std::pair(">", "&gt;"),
                                 std::pair("\xEF\xBF\xBE", " "), std::pair("\xEF\xBF\xBF", " ")})
    text = replace_all(text, from, to);
  return text;
}

}  // namespace

Pixel pixel_towards(double bearing_deg) {
  const double radians = bearing_deg * std::numbers::pi / 180;
  return {std::sin(radians), -std::cos(radians)};
}

double Lettering::width_of(std::string_view text) const {
  double ems = 0;
  for (const char byte : text) {
    if (continues_a_letter(byte)) continue;
    // East Asian letters start at this byte, and are square.
    const bool square = static_cast<unsigned char>(byte) >= 0xE3;
    const bool capital = (byte >= 'A' && byte <= 'Z') || byte == 'm' || byte == 'w';
    ems += square ? 1 : capital ? 0.72 : byte == ' ' || byte == ',' || byte == '.' ? 0.32 : 0.57;
  }
  return ems * size * (bold ? 1.08 : 1);
}

std::string Lettering::fitted(std::string text, double width) const {
  if (width_of(text) <= width) return text;
  // No letter is narrower than a pixel, or longer than four bytes.
  size_t end = std::min(text.size(), 4 * static_cast<size_t>(std::max(0.0, width)));
  while (end > 0 && (continues_a_letter(text[end]) || width_of({text.data(), end}) + size > width)) --end;
  text.resize(end);
  return text + "…";
}

void Drawing::reach(Pixel point) {
  bounds_ = {{std::min(bounds_.low.x, point.x), std::min(bounds_.low.y, point.y)},
             {std::max(bounds_.high.x, point.x), std::max(bounds_.high.y, point.y)}};
}

std::string Drawing::listed(const std::vector<Pixel>& points) {
  std::string text;
  for (const Pixel point : points) {
    reach(point);
    text +=
        fmt::format("{}{},{}", text.empty() ? "" : " ", to_pixel_tenths(point.x), to_pixel_tenths(point.y));
  }
  return text;
}

void Drawing::area(const std::vector<Pixel>& corners, const char* colour) {
  shapes_ += fmt::format("<polygon points=\"{}\" fill=\"{}\"/>\n", listed(corners), colour);
}

void Drawing::box(const PixelBox& box, const char* colour) {
  area({box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}}, colour);
}

void Drawing::line(const std::vector<Pixel>& points, const Pen& pen) {
  shapes_ += fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n",
                         listed(points), pen.colour, pen.width,
                         pen.dashes != nullptr ? fmt::format(" stroke-dasharray=\"{}\"", pen.dashes) : "");
}

void Drawing::arrow(std::vector<Pixel> points, const Pen& pen) {
  const Pixel tip = points.back();
  const Pixel last = tip - points[points.size() - 2];
  const Pixel head = last * ((2 + 2 * pen.width) / std::hypot(last.x, last.y));
  const Pixel barb = Pixel{-head.y, head.x} * 0.55;
  points.back() = tip - head * 0.9;
  line(points, pen);
  area({tip, tip - head + barb, tip - head - barb}, pen.colour);
}

void Drawing::text(Pixel place, const std::string& words, const Lettering& lettering) {
  constexpr std::array kAnchors = {"", R"( text-anchor="middle")", R"( text-anchor="end")"};
  const auto anchor = static_cast<size_t>(lettering.anchor);
  const double width = lettering.width_of(words);
  const double left = place.x - width * static_cast<double>(anchor) / 2;
  reach({left, place.y - lettering.size});
  reach({left + width, place.y + lettering.size / 4});
  shapes_ +=
      fmt::format("<text x=\"{}\" y=\"{}\" font-size=\"{}\" fill=\"{}\"{}{}>{}</text>\n",
                  to_pixel_tenths(place.x), to_pixel_tenths(place.y), lettering.size, lettering.colour,
                  lettering.bold ? R"( font-weight="bold")" : "", kAnchors[anchor], as_xml_text(words));
}

void Drawing::add(const Drawing& other, Pixel place) {
  reach(other.bounds_.low + place);
  reach(other.bounds_.high + place);
  shapes_ += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", to_pixel_tenths(place.x),
                         to_pixel_tenths(place.y), other.shapes_);
}

std::string Drawing::svg(const std::string& title) const {
  const auto whole = [](double value) { return std::lround(to_pixel_tenths(value)); };
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}" font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round">
<title>{4}</title>
<rect x="{0}" y="{1}" width="{2}" height="{3}" fill="{5}"/>
{6}</svg>
)",
                     whole(bounds_.low.x - kPictureMargin), whole(bounds_.low.y - kPictureMargin),
                     whole(bounds_.size().x + 2 * kPictureMargin),
                     whole(bounds_.size().y + 2 * kPictureMargin), as_xml_text(title), kPaper, shapes_);
}

}  // namespace greenveil
