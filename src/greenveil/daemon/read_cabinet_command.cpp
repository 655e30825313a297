#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/programming_options.hpp"
#include "greenveil/field/programming/draft_text.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct ReadCabinetFlags : ProgrammingOptions {
  fs::path out;
  std::string id = "1";
  bool force = false;
};

void require_room(const ReadCabinetFlags& options) {
  if (fs::is_directory(options.out)) reject("{}: is a folder, and --out names a file", options.out.string());
  if (!options.force && fs::exists(fs::symlink_status(options.out)))
    reject("{}: already exists; --force replaces it", options.out.string());
}

void run_read_cabinet(const ReadCabinetFlags& options) {
  require_room(options);
  const Address address = options.snmp.cabinet_of(Site());
  JunctionDraft draft;
  with_cabinet(address, options.snmp, [&](SnmpManager& cabinet) {
    draft = read_junction_draft(cabinet, options.pattern, options.offset_point);
  });
  draft.site.id = options.id;
  draft.site.cabinet.address = address.text();
  // Reading a slow cabinet takes a while.
  require_room(options);
  if (options.out.has_parent_path()) create_output_directory(options.out.parent_path());
  write_atomically(options.out, draft_file_text(draft));
  for (const std::string& line : draft_remarks(draft)) fmt::print("{}\n", line);
  fmt::print("Complete {0}, and then: greenveild control --junction {0} --check\n", options.out.string());
}

}  // namespace

void add_read_cabinet_command(CommandLine& line) {
  const auto options = std::make_shared<ReadCabinetFlags>();
  Command command =
      line.add("read-cabinet", "Start a junction file from a cabinet's phases, rings, timings and patterns.",
               "greenveild read-cabinet --cabinet 127.0.0.1:1161 --snmp snmp.toml --out junction.toml");
  command.required_option("out", "FILE.toml", "The junction file to write",
                          [&out = options->out](const std::string& text) { out = text; });
  command.option("id", "ID", "The junction's id (default 1)", [&id = options->id](const std::string& text) {
    if (!is_plain_name(text)) reject("id must be 1 to 48 letters, digits, '_', '.' or '-'");
    id = text;
  });
  command.flag("force", "Replace the file if it exists", options->force);
  add_programming_options(command, *options, "The cabinet (default " + CabinetSettings().address + ")",
                          "The pattern that gives the greens (default: the one that runs)");
  command.on_run([options] { run_read_cabinet(*options); });
}

}  // namespace greenveil
