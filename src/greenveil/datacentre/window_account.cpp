#include "greenveil/datacentre/window_account.hpp"

#include <algorithm>

namespace greenveil {
namespace {

using namespace two_server;
using State = WindowAccount::Sum::State;

constexpr uint8_t kStoredVersion = 1;

size_t values_in(State state, const Window& window) {
  if (state == State::kLost) return 0;
  return window.cells + (state == State::kRunning ? 1 : 0);
}

}  // namespace

bool WindowAccount::has(State state) const { return std::ranges::count(sums, state, &Sum::state) > 0; }

WindowAccount::Total WindowAccount::total() const {
  Total total{std::vector<int64_t>(window.cells)};
  for (const Sum& sum : sums) {
    if (sum.state != State::kReleased) {
      (sum.state == State::kLost ? total.vehicles_lost : total.vehicles_awaited) += sum.vehicles;
      continue;
    }
    total.vehicles += sum.vehicles;
    total.noise_draws += 2;
    for (size_t cell = 0; cell < window.cells; ++cell)
      total.cells[cell] += sum.values[cell].to_signed().value_or(0);
  }
  return total;
}

Bytes encode(const WindowAccount& account) {
  Writer writer;
  put_window(writer.put(kStoredVersion), account.window);
  writer.put_count(account.sums.size());
  for (const WindowAccount::Sum& sum : account.sums)
    put_vector(writer.put(sum.store).put(sum.mark).put(sum.state).put(sum.vehicles), sum.values);
  return writer.take();
}

WindowAccount decode_window_account(ByteView stored) {
  Reader reader(stored);
  expect(reader.get<uint8_t>() == kStoredVersion, "from a newer release");
  WindowAccount account{get_window(reader)};
  for (const size_t count = reader.count(kMaxSumsInAWindow); account.sums.size() < count;) {
    WindowAccount::Sum sum{reader.get<Digest>(), reader.get<SumMark>(), reader.get<State>(),
                           reader.get<uint64_t>(), get_vector(reader)};
    expect(sum.mark.number == account.sums.size() && sum.state <= State::kLost &&
               sum.values.size() == values_in(sum.state, account.window),
           "shares that do not fit their window");
    account.sums.push_back(std::move(sum));
  }
  reader.finish();
  return account;
}

}  // namespace greenveil
