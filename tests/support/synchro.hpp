#pragma once

#include <map>

#include "greenveil/formats/import/split_times.hpp"
#include "support/imports.hpp"

namespace greenveil::test {

inline const std::string kSynchroCases = PROJECT_DIR "/tests/cases/import/";
inline const std::string kGrandAvenue = PROJECT_DIR "/../shared/imports/utdf8_grand_ave.csv";

/// With plain line ends.
inline std::string synchro_case(const std::string& name) {
  return replace_all(read_text(kSynchroCases + name), "\r\n", "\n");
}

inline std::vector<Imported> import_synchro(const std::filesystem::path& path,
                                            const ImportOptions& options = {{"1"}}) {
  return import_from(*open_source(path), path.string(), options);
}

using Greens = std::map<int, double>;

inline Greens greens_by_phase(const Site& site) {
  Greens greens;
  for (const PhaseTiming& phase : site.phases) greens[phase.number] = phase.green_s;
  return greens;
}

/// A copy of the separate files, to change.
class SeparateCopy {
 public:
  SeparateCopy() { std::filesystem::copy(kSynchroCases + "separate-files", path()); }

  [[nodiscard]] const std::filesystem::path& path() const { return scratch_.path(); }

  void change(const std::string& name, const std::string& from, const std::string& to) const {
    write_atomically(path() / name, changed(read_text(path() / name), from, to));
  }

 private:
  ScratchDirectory scratch_;
};

}  // namespace greenveil::test
