#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace greenveil {

/// One subcommand. Values arrive as text, so that flags and files share one parser and one set of messages.
class Command {
 public:
  using Take = std::function<void(const std::string&)>;

  explicit Command(CLI::App& app) : app_(&app) {}

  void argument(const std::string& name, const std::string& help, const Take& take);

  /// Any number of words, each given to `take`.
  void arguments(const std::string& name, const std::string& help, const Take& take);

  void option(const std::string& name, const std::string& value_name, const std::string& help,
              const Take& take, const std::string& section = "Options");
  /// May be given more than once.
  void repeated_option(const std::string& name, const std::string& value_name, const std::string& help,
                       const Take& take);
  void required_option(const std::string& name, const std::string& value_name, const std::string& help,
                       const Take& take);
  void flag(const std::string& name, const std::string& help, bool& value);
  void flag(const std::string& name, const std::string& help, std::function<void()> given,
            const std::string& section);
  void on_run(std::function<void()> action);

 private:
  CLI::App* app_;
};

class CommandLine {
 public:
  CommandLine(CLI::App& app, std::vector<std::string> words) : app_(app), words_(std::move(words)) {}

  [[nodiscard]] Command add(const std::string& name, const std::string& description,
                            const std::string& example);

  /// The words after "--".
  [[nodiscard]] std::vector<std::string> passed_on() const;

  /// All but the program's name.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  CLI::App& app_;
  std::vector<std::string> words_;
};

/// Parses, runs the command and prints any error. Returns 0 when done, 2 for bad input or usage, otherwise 1.
[[nodiscard]] int run_command_line(const std::string& program, const std::string& description,
                                   const std::string& example, int argc, char** argv,
                                   const std::function<void(CommandLine&)>& add_commands);

/// Stores the option `name` in `value`, or throws InputError.
[[nodiscard]] Command::Take number_into(double& value, const std::string& name, double low, double high);
[[nodiscard]] Command::Take count_into(size_t& value, const std::string& name, size_t low, size_t high);

/// From text like 2/5: which one, counted from 1, and of how many. Throws InputError naming the option.
[[nodiscard]] std::pair<size_t, size_t> one_of_several(const std::string& name, const std::string& text,
                                                       size_t most);

}  // namespace greenveil
