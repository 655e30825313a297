#include "greenveil/helper/running_sum.hpp"

namespace greenveil {
namespace {

using namespace two_server;

constexpr uint8_t kStoredVersion = 1;

}  // namespace

bool RunningSum::catch_up(const SumMark& leaders) {
  if (!waiting_buckets.empty() && leaders.last_batch == waiting_batch) {
    prio3::add_to(buckets, waiting_buckets);
    mark.last_batch = waiting_batch;
  }
  if (mark != leaders) return false;
  waiting_buckets = {};
  return true;
}

Bytes encode(const RunningSum& sum) {
  Writer writer;
  put_window(writer.put(kStoredVersion), sum.window);
  put_vector(writer.put(sum.mark), sum.buckets);
  put_vector(writer.put(sum.waiting_batch), sum.waiting_buckets);
  return writer.put(sum.last_round_s).append(sum.sealed_share).take();
}

RunningSum decode_running_sum(ByteView stored) {
  Reader reader(stored);
  expect(reader.get<uint8_t>() == kStoredVersion, "from a newer release");
  RunningSum sum{get_window(reader),   reader.get<SumMark>(), get_vector(reader),
                 reader.get<Digest>(), get_vector(reader),    reader.get<uint32_t>()};
  const ByteView sealed_share = reader.rest();
  sum.sealed_share.assign(sealed_share.begin(), sealed_share.end());
  expect(sum.buckets.size() == (sealed_share.empty() ? sum.window.cells + 1 : 0) &&
             (sum.waiting_buckets.empty() || sum.waiting_buckets.size() == sum.buckets.size()),
         "shares that do not fit their window");
  return sum;
}

}  // namespace greenveil
