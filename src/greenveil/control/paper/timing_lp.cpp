#include "greenveil/control/paper/timing_lp.hpp"

#include <fmt/core.h>

#include <ClpSimplex.hpp>
#include <algorithm>
#include <stdexcept>

namespace greenveil {
namespace {

constexpr double kTolerance = 1e-10;

class LinearProgram {
 public:
  struct Term {
    int column;
    double coefficient;
  };

  int add_column(double low, double high, double cost) {
    column_low_.push_back(low);
    column_high_.push_back(high);
    costs_.push_back(cost);
    return static_cast<int>(costs_.size()) - 1;
  }

  void add_row(double low, double high, std::initializer_list<Term> terms) {
    for (const Term& term : terms) {
      rows_.push_back(static_cast<int>(row_low_.size()));
      columns_.push_back(term.column);
      coefficients_.push_back(term.coefficient);
    }
    row_low_.push_back(low);
    row_high_.push_back(high);
  }

  [[nodiscard]] std::vector<double> minimise() const {
    const CoinPackedMatrix matrix(true, rows_.data(), columns_.data(), coefficients_.data(),
                                  static_cast<int>(coefficients_.size()));
    ClpSimplex model;
    model.setLogLevel(0);
    model.loadProblem(matrix, column_low_.data(), column_high_.data(), costs_.data(), row_low_.data(),
                      row_high_.data());
    model.setDualTolerance(kTolerance);
    model.dual();
    if (!model.isProvenOptimal()) model.primal();
    if (!model.isProvenOptimal())
      throw std::runtime_error(fmt::format("Clp stopped with status {}", model.status()));
    return {model.primalColumnSolution(), model.primalColumnSolution() + costs_.size()};
  }

 private:
  std::vector<double> column_low_;
  std::vector<double> column_high_;
  std::vector<double> costs_;
  std::vector<double> row_low_;
  std::vector<double> row_high_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<double> coefficients_;
};

struct StreamColumns {
  int start = 0;
  int green = 0;
};

/// Eq. 16 to 23: each ring runs from barrier to barrier, and the last barrier ends the cycle.
std::vector<StreamColumns> add_rings(const TimingProblem& problem, LinearProgram& program) {
  std::vector<StreamColumns> columns;
  for (const TimingStream& stream : problem.streams) {
    columns.push_back({program.add_column(0, problem.max_cycle_s, stream.queued + kTieBreak),
                       program.add_column(stream.min_green_s, stream.max_green_s, 0)});
  }
  int opening = program.add_column(0, 0, 0);
  for (const Group& group : problem.groups) {
    const double earliest_s = &group == &problem.groups.back() ? problem.min_cycle_s : 0;
    const int closing = program.add_column(earliest_s, problem.max_cycle_s, kTieBreak);
    for (const std::vector<size_t>& ring : group.rings) {
      if (!ring.empty()) program.add_row(0, 0, {{columns[ring.front()].start, 1}, {opening, -1}});
      for (size_t position = 0; position < ring.size(); ++position) {
        const StreamColumns& own = columns[ring[position]];
        const int next = position + 1 < ring.size() ? columns[ring[position + 1]].start : closing;
        const double clearance_s = problem.streams[ring[position]].clearance_s();
        program.add_row(clearance_s, clearance_s, {{next, 1}, {own.start, -1}, {own.green, -1}});
      }
    }
    opening = closing;
  }
  return columns;
}

/// Eq. 36 and 37: a residual queue for each stream and scenario.
void add_residuals(const TimingProblem& problem, const std::vector<StreamColumns>& columns,
                   LinearProgram& program) {
  const double cost = problem.max_cycle_s / static_cast<double>(problem.total_rates.size());
  for (size_t index = 0; index < columns.size(); ++index) {
    const TimingStream& stream = problem.streams[index];
    for (const double total_rate : problem.total_rates) {
      const double rate = stream.share * total_rate;
      const int residual = program.add_column(0, COIN_DBL_MAX, cost);
      program.add_row(
          rate * stream.red_elapsed_s - stream.capacity(0), COIN_DBL_MAX,
          {{residual, 1}, {columns[index].start, -rate}, {columns[index].green, 1 / stream.headway_s}});
    }
  }
}

}  // namespace

Timing solve_whole_lp(const TimingProblem& problem) {
  validate(problem);
  LinearProgram program;
  const std::vector<StreamColumns> columns = add_rings(problem, program);
  add_residuals(problem, columns, program);
  const std::vector<double> solution = program.minimise();

  std::vector<double> greens_s;
  for (size_t index = 0; index < columns.size(); ++index) {
    const TimingStream& stream = problem.streams[index];
    greens_s.push_back(std::clamp(solution[columns[index].green], stream.min_green_s, stream.max_green_s));
  }
  return timing_of(problem, greens_s);
}

}  // namespace greenveil
