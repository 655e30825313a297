#pragma once

#include <functional>

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/field/programming/pacing.hpp"

namespace greenveil::test {

/// A cabinet that is only its tables and NTCIP 1201's transaction, with no socket, lights or clock.
class TableCabinet : public SnmpManager, public Pacing {
 public:
  static inline const Oid kTransaction = {1, 3, 6, 1, 4, 1, 1206, 4, 2, 6, 2, 1, 0};

  /// With four blank patterns, running free.
  explicit TableCabinet(const Site& site) {
    const unsigned long phases = 8 * phase_groups(site);
    at({1, 1, 0}) = static_cast<long>(phases);
    for (unsigned long phase = 1; phase <= phases; ++phase) {
      for (const auto& [column, value] : phase_row(site, static_cast<int>(phase)))
        at({1, 2, 1, column, phase}) = value;
    }
    for (const int ring : {1, 2}) objects[ntcip::sequence(1, ring)] = sequence_of(site, ring);
    at({3, 3, 0}) = 10L;
    at({4, 5, 0}) = 4L;
    at({4, 10, 0}) = kFreePattern;
    at({4, 14, 0}) = 0L;
    for (unsigned long pattern = 1; pattern <= 4; ++pattern) {
      for (const auto& [column, value] :
           std::map<unsigned long, long>{{2, 0}, {3, 0}, {4, static_cast<long>(pattern)}, {5, 1}})
        at({4, 7, 1, column, pattern}) = value;
      for (unsigned long phase = 1; phase <= phases; ++phase) {
        for (const unsigned long column : {3, 4, 5})
          at({4, 9, 1, column, pattern, phase}) = column == 4 ? 2L : 0L;
      }
    }
    objects[kTransaction] = 1L;
  }

  /// A negative split marks a coordinated phase.
  void schedule(unsigned long pattern, long cycle_s, long offset_s,
                const std::map<unsigned long, long>& splits) {
    at({4, 7, 1, 2, pattern}) = cycle_s;
    at({4, 7, 1, 3, pattern}) = offset_s;
    for (const auto& [phase, seconds] : splits) {
      at({4, 9, 1, 3, pattern, phase}) = std::abs(seconds);
      at({4, 9, 1, 5, pattern, phase}) = seconds < 0 ? 1L : 0L;
    }
    at({4, 10, 0}) = scheduled = static_cast<long>(pattern);
  }

  SnmpValue& at(const Oid& suffix) { return objects[ntcip::object(suffix)]; }
  long number(const Oid& suffix) { return std::get<long>(at(suffix)); }
  long& state() { return std::get<long>(objects[kTransaction]); }

  std::vector<SnmpValue> get(const std::vector<Oid>& names) override {
    std::vector<SnmpValue> values;
    request([&] {
      for (const Oid& name : names) values.push_back(objects.contains(name) ? objects[name] : SnmpValue());
      if (state() == 3 && !verifies_for_ever) state() = 6;
    });
    return values;
  }

  void set(const SnmpWrites& values) override {
    request([&] {
      ++writes;
      for (const auto& [name, value] : values) write(name, value, false);
      if (!loses_first_answers) return;
      for (const auto& [name, value] : values) write(name, value, true);
    });
  }

  void set_in_parts(const SnmpWrites& values) override {
    for (size_t first = 0; first < values.size(); first += 6)
      set({values.begin() + std::ptrdiff_t(first),
           values.begin() + std::ptrdiff_t(std::min(first + 6, values.size()))});
  }

  double now_s() override { return time_s; }
  void wait(double seconds) override { time_s += seconds; }
  bool told_to_stop() override { return time_s >= stop_at_s; }

  std::map<Oid, SnmpValue> objects;
  long scheduled = kFreePattern;
  size_t requests = 0;
  size_t writes = 0;
  double time_s = 1e9;
  double stop_at_s = 2e9;

  std::function<void()> before_request = [] {};
  std::function<void()> after_request = [] {};
  std::function<void(const Oid&, long&)> on_write = [](const Oid&, long&) {};
  std::string verify_error;
  bool verifies_for_ever = false;
  bool loses_first_answers = false;  ///< So each write arrives twice.
  bool reopens = true;               ///< From done, as the standard allows.
  bool buffers = true;

 private:
  void request(const std::function<void()>& serve) {
    ++requests;
    before_request();
    serve();
    after_request();
  }

  void write(const Oid& name, long value, bool resent) {
    on_write(name, value);
    if (name == kTransaction) return step(value, resent);
    if (name == ntcip::object({4, 14, 0})) {
      objects[name] = value;
      at({4, 10, 0}) = value != 0 ? value : scheduled;
    } else if (state() == 2) {
      (buffers ? buffer_ : objects)[name] = value;
    } else {
      throw SnmpRefusal("genErr", resent);
    }
  }

  void step(long next, bool resent) {
    const long now = state();
    const bool in_order = (now == 1 && next == 2) || (now == 2 && next != 2) ||
                          (now == 6 && (next == 1 || (next == 2 && reopens)));
    if (!in_order) throw SnmpRefusal("badValue", resent);
    if (now == 6 && next == 1 && verify_error.empty()) {
      for (const auto& [name, value] : buffer_) objects[name] = value;
    }
    if (next == 1) buffer_.clear();
    state() = next;
    Oid verdict = kTransaction;
    for (const auto& [object, value] :
         {std::pair<long, SnmpValue>(6, verify_error.empty() ? 3L : 2L), {7, verify_error}}) {
      verdict[verdict.size() - 2] = object;
      next == 3 ? void(objects[verdict] = value) : void(objects.erase(verdict));
    }
  }

  std::map<Oid, SnmpValue> buffer_;
};

}  // namespace greenveil::test
