#include "greenveil/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/cli/manual.hpp"

namespace greenveil {
namespace {

// The build makes the manual pages and the completion with these.
constexpr std::string_view kManualFlag = "--manual-page";
constexpr std::string_view kCompletionFlag = "--bash-completion";

auto each_to(const Command::Take& take) {
  return [take](const std::vector<std::string>& words) { std::ranges::for_each(words, take); };
}

}  // namespace

void Command::argument(const std::string& name, const std::string& help, const Take& take) {
  app_->add_option_function<std::string>(name, take, help)->required()->type_name("");
}

void Command::arguments(const std::string& name, const std::string& help, const Take& take) {
  app_->add_option_function<std::vector<std::string>>(name, each_to(take), help)->type_name("");
}

void Command::option(const std::string& name, const std::string& value_name, const std::string& help,
                     const Take& take, const std::string& section) {
  app_->add_option_function<std::string>("--" + name, take, help)->type_name(value_name)->group(section);
}

void Command::repeated_option(const std::string& name, const std::string& value_name, const std::string& help,
                              const Take& take) {
  app_->add_option_function<std::vector<std::string>>("--" + name, each_to(take), help)
      ->type_name(value_name)
      ->allow_extra_args(false);
}

void Command::required_option(const std::string& name, const std::string& value_name, const std::string& help,
                              const Take& take) {
  app_->add_option_function<std::string>("--" + name, take, help)->type_name(value_name)->required();
}

void Command::flag(const std::string& name, const std::string& help, bool& value) {
  app_->add_flag("--" + name, value, help);
}

void Command::flag(const std::string& name, const std::string& help, std::function<void()> given,
                   const std::string& section) {
  app_->add_flag_callback("--" + name, std::move(given), help)->group(section);
}

void Command::on_run(std::function<void()> action) { app_->callback(std::move(action)); }

Command CommandLine::add(const std::string& name, const std::string& description,
                         const std::string& example) {
  return Command(*app_.add_subcommand(name, description)->footer("Example:\n  " + example));
}

std::vector<std::string> CommandLine::passed_on() const {
  const auto separator = std::ranges::find(words_, "--");
  return {separator == words_.end() ? separator : separator + 1, words_.end()};
}

int run_command_line(const std::string& program, const std::string& description, const std::string& example,
                     int argc, char** argv, const std::function<void(CommandLine&)>& add_commands) {
  const auto fail = [&](const std::exception& error, int status) {
    std::fprintf(stderr, "%s: %s\n", program.c_str(), error.what());
    return status;
  };
  try {
    char** const end = argv + argc;
    char** const separator = std::find(argv, end, std::string_view("--"));
    CLI::App app(description, program);
    app.set_version_flag("--version", program + " " GREENVEIL_VERSION);
    app.require_subcommand(0, 1)->footer("Example:\n  " + example);
    CommandLine line(app, {argv + 1, end});
    add_commands(line);
    if (argc == 2 && (argv[1] == kManualFlag || argv[1] == kCompletionFlag)) {
      fmt::print("{}", argv[1] == kManualFlag ? manual_page(app) : bash_completion(app));
      return 0;
    }
    try {
      app.parse(static_cast<int>(separator - argv), argv);
    } catch (const CLI::ParseError& error) {
      return app.exit(error) == 0 ? 0 : 2;
    }
    if (app.get_subcommands().empty()) reject("a command is required\n{}", app.help());
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::runtime_error("cannot write to standard output");
    return 0;
  } catch (const InputError& error) {
    return fail(error, 2);
  } catch (const std::exception& error) {
    return fail(error, 1);
  }
}

Command::Take number_into(double& value, const std::string& name, double low, double high) {
  return
      [&value, name, low, high](const std::string& text) { value = number_in_range(name, text, low, high); };
}

Command::Take count_into(size_t& value, const std::string& name, size_t low, size_t high) {
  return
      [&value, name, low, high](const std::string& text) { value = count_in_range(name, text, low, high); };
}

std::pair<size_t, size_t> one_of_several(const std::string& name, const std::string& text, size_t most) {
  const std::vector<std::string> numbers = split(text, "/");
  if (numbers.size() != 2) reject("{} is '{}', but must be like 2/5", name, text);
  const size_t count = count_in_range(fmt::format("the number of {}s", name), numbers[1], 1, most);
  return {count_in_range(name, numbers[0], 1, count), count};
}

}  // namespace greenveil
