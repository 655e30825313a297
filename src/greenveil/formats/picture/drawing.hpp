#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace greenveil {

/// In pixels, rightwards and downwards.
struct Pixel {
  double x = 0;
  double y = 0;

  Pixel operator+(Pixel other) const { return {x + other.x, y + other.y}; }
  Pixel operator-(Pixel other) const { return {x - other.x, y - other.y}; }
  Pixel operator*(double factor) const { return {x * factor, y * factor}; }
};

/// One pixel along a bearing, with north up.
[[nodiscard]] Pixel pixel_towards(double bearing_deg);

struct PixelBox {
  Pixel low;
  Pixel high;

  [[nodiscard]] Pixel size() const { return high - low; }
  [[nodiscard]] bool overlaps(const PixelBox& other) const {
    return low.x < other.high.x && other.low.x < high.x && low.y < other.high.y && other.low.y < high.y;
  }
};

constexpr const char* kInk = "#1f2933";
constexpr const char* kFaintInk = "#616e7c";
constexpr const char* kPaper = "#ffffff";

struct Pen {
  const char* colour = kInk;
  double width = 1;
  const char* dashes = nullptr;
};

struct Lettering {
  enum class Anchor { kStart, kMiddle, kEnd };

  double size = 13;
  const char* colour = kInk;
  bool bold = false;
  Anchor anchor = Anchor::kStart;

  /// A generous estimate, since the viewer chooses the font.
  [[nodiscard]] double width_of(std::string_view text) const;

  /// Cut short, with an ellipsis, if it is wider.
  [[nodiscard]] std::string fitted(std::string text, double width) const;
};

/// SVG shapes, and the box that holds them. It has no script, and any text stays text.
class Drawing {
 public:
  void area(const std::vector<Pixel>& corners, const char* colour);
  void box(const PixelBox& box, const char* colour);
  void line(const std::vector<Pixel>& points, const Pen& pen);

  /// A line with a head at its last point.
  void arrow(std::vector<Pixel> points, const Pen& pen);

  /// `place` is on the baseline.
  void text(Pixel place, const std::string& words, const Lettering& lettering);

  /// With its origin at `place`.
  void add(const Drawing& other, Pixel place);

  /// It always holds the origin.
  [[nodiscard]] const PixelBox& bounds() const { return bounds_; }

  /// A whole file, with a margin round the shapes.
  [[nodiscard]] std::string svg(const std::string& title) const;

 private:
  void reach(Pixel point);
  [[nodiscard]] std::string listed(const std::vector<Pixel>& points);

  std::string shapes_;
  PixelBox bounds_;
};

}  // namespace greenveil
