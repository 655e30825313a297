#pragma once

#include "greenveil/formats/import/gmns_table.hpp"

namespace greenveil {

/// A row, and the table that gives its columns their names.
struct GmnsRecord {
  const GmnsTable* table = nullptr;
  const Row* row = nullptr;
};

/// One timing plan, as far as it serves one node.
struct GmnsPlan {
  /// A row that gives a movement or a crosswalk one of the phases.
  struct Service {
    GmnsRecord record;
    const Row* timing = nullptr;
  };

  std::string id;
  std::vector<const Row*> timings;  ///< Rows of signal_timing_phase.csv, in its order.
  std::vector<Service> services;
};

/// Follows a node's movements to their phases and plans. Each version of GMNS links them differently: by
/// timing_phase_id, by signal_phase_id, or by the node and a phase number. Everything throws InputError.
class GmnsPlans {
 public:
  /// The folder must outlive it.
  explicit GmnsPlans(const GmnsFolder& folder);

  /// In the order of their ids.
  [[nodiscard]] std::vector<GmnsPlan> at(const std::string& node) const;

  /// These three take a row of signal_timing_phase.csv.
  [[nodiscard]] int number_of(const Row& timing) const;

  /// The row with its ring and barrier, if there is one.
  [[nodiscard]] std::optional<GmnsRecord> place_of(const Row& timing, const std::string& node) const;

  /// Its plan's row of signal_timing_plan.csv. Null if there is none.
  [[nodiscard]] const Row* plan_of(const Row& timing, const std::string& node) const;

 private:
  [[nodiscard]] std::string phase_of(GmnsRecord record) const;
  [[nodiscard]] std::string controller_of(const Row& timing, const std::string& node) const;
  [[nodiscard]] std::vector<const Row*> timings_of(const Row& service, const std::string& node) const;
  [[nodiscard]] std::vector<const Row*> services_at(const std::string& node) const;

  const GmnsFolder& folder_;
  const GmnsTable& services_;
  std::map<std::string, std::vector<const Row*>> crosswalks_;  ///< Rows of `services_`, by node.
};

}  // namespace greenveil
