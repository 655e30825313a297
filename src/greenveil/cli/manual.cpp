#include "greenveil/cli/manual.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

std::string roff(const std::string& text) {
  return "\\&" + replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
}

std::string command_section(const std::string& program, const CLI::App& command) {
  std::string usage = program + " " + command.get_name();
  std::string options;
  for (const CLI::Option* option : command.get_options()) {
    if (option->get_positional()) usage += " " + option->get_name();
    if (option == command.get_help_ptr()) continue;
    options += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(option->get_name()),
                           roff(option->get_type_name()), roff(option->get_description()));
  }
  return fmt::format(".SS {}\n{}\n.PP\n.EX\n{}\n.EE\n{}", roff(usage + " [OPTIONS]"),
                     roff(command.get_description()), roff(command.get_footer()), options);
}

/// Those that its help lists after "One of".
std::vector<std::string> choices_of(const CLI::Option& option) {
  constexpr std::string_view kLead = "One of ";
  const std::string& help = option.get_description();
  if (!help.starts_with(kLead)) return {};
  return split(help.substr(0, help.find_first_of(";(")).substr(kLead.size()), ",");
}

}  // namespace

std::string manual_page(const CLI::App& app) {
  const std::string& program = app.get_name();
  std::string page =
      fmt::format(".TH {0} 1 \"\" \"Greenveil " GREENVEIL_VERSION
                  "\"\n.SH NAME\n{0} \\- {1}\n.SH SYNOPSIS\n.B {0}\nCOMMAND [OPTIONS]\n.SH COMMANDS\n",
                  program, app.get_description());
  for (const CLI::App* command : app.get_subcommands({})) page += command_section(program, *command);
  return page + fmt::format(
                    ".SH EXIT STATUS\n0 when done, 2 for bad input or usage, and 1 for any other failure.\n"
                    ".SH SEE ALSO\n.BR {} (1),\nand the manual in share/doc/greenveil.\n",
                    program == "greenveil" ? "greenveild" : "greenveil");
}

std::string bash_completion(const CLI::App& app) {
  std::vector<std::string> commands;
  std::string flag_cases;
  std::string value_cases;
  for (const CLI::App* command : app.get_subcommands({})) {
    commands.push_back(command->get_name());
    std::vector<std::string> flags;
    for (const CLI::Option* option : command->get_options()) {
      if (!option->get_positional()) flags.push_back(option->get_name());
      if (choices_of(*option).empty()) continue;
      value_cases += fmt::format("    '{} {}') words='{}' ;;\n", command->get_name(), option->get_name(),
                                 join(choices_of(*option), " "));
    }
    flag_cases += fmt::format("    {}) words='{}' ;;\n", command->get_name(), join(flags, " "));
  }
  return fmt::format(R"sh(_{0}() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  ((COMP_CWORD == 1)) && words='{1} --help --version'
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{2}  esac
  [[ $word == -* ]] && case ${{COMP_WORDS[1]}} in
{3}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _{0} {0}
)sh",
                     app.get_name(), join(commands, " "), value_cases, flag_cases);
}

}  // namespace greenveil
