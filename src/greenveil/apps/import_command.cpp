#include <algorithm>
#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/keeping.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/formats/import/clock_time.hpp"
#include "greenveil/formats/import/import.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/picture/junction_picture.hpp"
#include "greenveil/formats/site_summary.hpp"
#include "greenveil/formats/workbook/workbook.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/scenario.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct ImportFlags {
  fs::path file;
  std::optional<fs::path> out;
  bool list = false;
  ImportOptions import;
};

void publish(const fs::path& from, const fs::path& to) {
  if (is_junction_file(to)) return replace_keeping_a_copy(to, read_bytes(from, kMaxTextFileBytes));
  copy_atomically(from, to);
}

std::string picture_name(const Site& site, size_t junctions) {
  return junctions == 1 ? "junction.svg" : "junction-" + site.id + ".svg";
}

void write_files(const std::vector<Imported>& junctions, const ImportFlags& options) {
  const ScratchDirectory scratch;
  std::vector<std::string> names;
  std::vector<std::string> pictures;
  for (const Imported& junction : junctions) {
    std::vector<std::string> remarks;
    for (const Remark& remark : junction.remarks.all)
      remarks.push_back(fmt::format("{}: {}.", remark.heading(), remark.text));
    names.push_back(junctions.size() == 1 ? "junction.toml" : "junction-" + junction.site.id + ".toml");
    write_atomically(scratch.path() / names.back(), junction_file_text(junction.site, remarks));
    pictures.push_back(picture_name(junction.site, junctions.size()));
    write_atomically(scratch.path() / pictures.back(), junction_picture(junction.site));
  }
  if (junctions.size() > 1) {
    write_atomically(scratch.path() / "junction.toml", corridor_file_text(names));
    names.emplace_back("junction.toml");
  }
  try {
    (void)write_scenario(read_sites(scratch.path() / "junction.toml"), scratch.path());
  } catch (const InputError& error) {
    reject("{}: {}", options.file.string(), error.what());
  }
  // Nothing is touched until all of it has been made.
  create_output_directory(*options.out);
  names.insert(names.end(), pictures.begin(), pictures.end());
  names.insert(names.end(), {"scenario.net.xml", "scenario.rou.xml", "scenario.sumocfg"});
  if (std::filesystem::exists(scratch.path() / kOthersFileName))
    names.insert(names.end() - 1, kOthersFileName);
  for (const std::string& name : names) publish(scratch.path() / name, *options.out / name);
}

std::vector<std::string> summary_of(const Site& site) {
  double total_vph = 0;
  for (const Movement& movement : site.movements) {
    for (const double volume_vph : movement.volumes_vph)
      total_vph += volume_vph / static_cast<double>(movement.volumes_vph.size());
  }
  return {site.id,
          site.name,
          std::to_string(site.legs.size()),
          std::to_string(site.phases.size()),
          fmt::format("{:.0f} veh/h", total_vph),
          fmt::format("{:g} s", cycle_s(junction_of(site), &Phase::own_green_s))};
}

/// Only names can come out wrong, and no file says which code page it is in.
void mention_code_page(const fs::path& source) {
  const fs::path file = fs::is_directory(source) ? source / "link.csv" : source;
  if (fs::is_regular_file(file) && !is_workbook(file) && !is_unicode(read_bytes(file, kMaxTextFileBytes)))
    fmt::print(stderr, "Default: {} is not Unicode, so it is read as {}; --encoding names another\n",
               file.string(), kUsualCodePage);
}

void run_import(const ImportFlags& options) {
  if (!options.list && !options.out) reject("--out is required, or --list");
  const std::unique_ptr<Source> source =
      open_source(options.file, options.import.code_page,
                  options.import.counts ? CountChoices() : options.import.reading);
  if (options.import.code_page == kUsualCodePage) mention_code_page(options.file);
  if (options.list) {
    Rows rows = {{"Id", "Name", "Contents"}};
    for (const Listed& junction : source->list())
      rows.push_back({junction.id, junction.name, junction.contents});
    return print_table(rows);
  }
  const std::vector<Imported> junctions = import_from(*source, options.file, options.import);
  Rows rows = {{"Id", "Name", "Legs", "Phases", "Traffic", "Cycle"}};
  for (const Imported& junction : junctions) {
    for (const Remark& remark : junction.remarks.all) {
      fmt::print(stderr, "{}: {}: {}\n", remark.heading(),
                 remark.place.empty() ? "junction " + junction.site.id : remark.place,
                 printable(remark.text));
    }
    rows.push_back(summary_of(junction.site));
  }
  write_files(junctions, options);
  print_table(rows);
  for (const Imported& junction : junctions) {
    const Site& site = junction.site;
    const PeakVolumes peak = peak_volumes_of(site);
    fmt::print("\nJunction {}: traffic keeps {}; {}\n", site.id, site.keeps_left ? "left" : "right",
               peak.caption);
    print_table(legs_table(site, peak));
  }
  std::fflush(stdout);
  fmt::print(stderr, "Check: {}{} shows what was understood\n",
             (*options.out / picture_name(junctions.front().site, junctions.size())).string(),
             junctions.size() > 1 ? ", like each other junction's," : "");
  fmt::print(stderr, "Next: greenveil sweep {} --controller as-is,predictive --seeds 5 --out {}\n",
             (*options.out / "junction.toml").string(), (*options.out / "study").string());
}

Command::Take minute_into(int& minute, const std::string& name) {
  return [&minute, name](const std::string& text) {
    if (!minute_from(text)) reject("{} is '{}', but must be a time like 07:30", name, text);
    minute = minute_from(text).value();
  };
}

/// An option with two values, of which the second sets `choice`.
void add_choice(Command& command, const std::string& name, const std::vector<std::string>& values,
                const std::string& help, std::optional<bool>& choice) {
  command.option(
      name, join(values, "|"), help,
      [&choice, name, values](const std::string& text) {
        choice = choice_among("--" + name, text, values) == 1;
      },
      "Counts");
}

void add_reading_options(Command& command, CountChoices& reading) {
  constexpr uint64_t kLongestIntervalMinutes = 1440;
  command.repeated_option(
      "sheet", "NAME",
      "Of a workbook, by name or number. Several are joined (default: the first with counts)",
      [&](const std::string& text) { reading.sheets.push_back(text); });
  command.option(
      "class", "NAMES", "The classes to add up, such as cars,trucks (default: all motor vehicles)",
      [&](const std::string& text) { reading.classes = split(text, ","); }, "Counts");
  command.option(
      "interval", "MINUTES", "How long each interval is (default: as the rows or the title show)",
      [&](const std::string& text) {
        reading.interval_minutes =
            static_cast<int>(count_in_range("interval", text, 1, kLongestIntervalMinutes));
      },
      "Counts");
  add_choice(command, "times", {"start", "end"}, "Whether a time starts or ends its interval",
             reading.times_end);
  add_choice(command, "compass", {"leg", "travel"},
             "Whether a bare N or North is the leg that traffic comes from, or its direction of travel",
             reading.compass_is_travel);
  add_choice(command, "blanks", {"missing", "zero"}, "What an empty cell is", reading.blanks_are_zero);
  add_choice(command, "date-order", {"mdy", "dmy"}, "Whether 5/12/2026 is in May or December",
             reading.day_first);
  command.option(
      "values", "vehicles|vph|cumulative", "Whether the numbers are counts, hourly rates or running totals",
      [&](const std::string& text) {
        const size_t choice = choice_among("--values", text, {"vehicles", "vph", "cumulative"});
        reading.hourly_rates = choice == 1;
        reading.cumulative = choice == 2;
      },
      "Counts");
}

}  // namespace

void add_import_command(CommandLine& line) {
  const auto options = std::make_shared<ImportFlags>();
  ImportOptions& import = options->import;
  Command command = line.add("import", "Make a junction.toml and a SUMO scenario from an engineer's file.",
                             "greenveil import synchro.csv --list\n"
                             "  greenveil import synchro.csv --id 1 --counts counts.csv --out out/mine");
  command.argument(
      "FILE", "A UTDF file or folder, a GMNS folder, turning counts (CSV, .xlsx, .xls), or a junction.toml",
      [&file = options->file](const std::string& text) { file = text; });
  command.option("out", "DIR", "Folder for junction.toml, its picture, and scenario.sumocfg",
                 [&out = options->out](const std::string& text) { out = text; });
  command.flag("list", "Show the junctions in FILE", options->list);
  command.repeated_option(
      "id", "N", "The junction. Several, from a UTDF file, give a corridor",
      [&](const std::string& text) { std::ranges::copy(split(text, ","), std::back_inserter(import.ids)); });
  command.option("plan", "ID", "GMNS, or Synchro's TIMING file: the plan (default: the first)",
                 [&](const std::string& text) { import.plan = text; });
  command.flag("nodes-apart", "Synchro: nodes that share a controller stay separate signals",
               import.nodes_apart);
  command.flag("left-hand", "Traffic keeps left. Turns in FILE have their true names", import.keeps_left);
  command.option("length-unit", "UNIT",
                 "GMNS: of links' lengths: m, km, ft or mi (default: what fits the nodes). Synchro: m or ft",
                 [&](const std::string& text) { import.length_unit = text; });
  command.option("speed-unit", "UNIT",
                 "GMNS: of links' speeds: kph, mph or mps (default: config.csv's). Synchro: kph or mph",
                 [&](const std::string& text) { import.speed_unit = text; });
  command.option("encoding", "NAME",
                 "Of a file that is not Unicode, such as CP1251 or GBK (default Windows-1252)",
                 [&](const std::string& text) {
                   if (!is_encoding(text))
                     reject("encoding is '{}', which is not among those of iconv --list", text);
                   import.code_page = text;
                 });
  const std::string section = "Counts";
  command.option(
      "counts", "FILE", "Turning counts to lay over the junction",
      [&](const std::string& text) { import.counts = text; }, section);
  command.option(
      "counts-id", "N", "The junction's id in them, if it differs",
      [&](const std::string& text) { import.counts_id = text; }, section);
  command.option(
      "date", "DATE", "The day, as 2026-05-12 or as the counts spell it (default: the first)",
      [&](const std::string& text) { import.date = text; }, section);
  command.option("from", "HH:MM", "The first interval's start", minute_into(import.from_minute, "from"),
                 section);
  command.option("to", "HH:MM", "The last interval's end", minute_into(import.to_minute, "to"), section);
  add_reading_options(command, import.reading);
  command.on_run([options] { run_import(*options); });
}

}  // namespace greenveil
