#include "greenveil/daemon/programming_options.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {

void add_programming_options(Command& command, ProgrammingOptions& options, const std::string& cabinet_help,
                             const std::string& pattern_help) {
  add_snmp_options(command, options.snmp, cabinet_help);
  command.option("pattern", "N", pattern_help, [&](const std::string& text) {
    options.pattern = static_cast<long>(count_in_range("pattern", text, 1, kLastPattern));
  });
  command.option("offset-to", "POINT",
                 "Where in the coordinated phases the cabinet counts its offset to: " +
                     join(offset_point_names(), ", ") +
                     " (default: as the cabinet says, or else first-green)",
                 [&](const std::string& text) {
                   options.offset_point =
                       static_cast<OffsetPoint>(choice_among("offset-to", text, offset_point_names()));
                 });
}

void with_cabinet(const Address& address, const SnmpOptions& options,
                  const std::function<void(SnmpManager&)>& work) {
  try {
    SnmpClient cabinet(address, options.access(), options.tries);
    work(cabinet);
  } catch (const InputError& error) {
    reject("at {}: {}", address.text(), error.what());
  } catch (const std::runtime_error& failure) {
    throw std::runtime_error(fmt::format("at {}: {}", address.text(), failure.what()));
  }
}

}  // namespace greenveil
