// Sums go through a few buffers, so no rank stores a halo: while one message travels, the next is computed and the last
// is added up. In round d every rank sends to the rank d after it, and receives from the rank d before it.
// Invariant: both ends take messages in the order of their rounds. So nobody waits in a circle, and sums are added in
// an order that does not depend on timing.
#include "matrix/shared/coupling.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "ranks/team.hpp"

namespace sojourn::matrix {
namespace {

/// In each direction.
constexpr std::size_t kMessagesUnderWay = 3;
constexpr int kNoRank = -1;
constexpr std::size_t kMessagesPerShare = 256;
// A gap in the rows ends a message of this length, which can then be received in place.
constexpr std::size_t kShortestInPlace = std::size_t{1} << 12;
constexpr std::size_t kShortMessage = std::size_t{1} << 15;
constexpr std::size_t kLongMessage = std::size_t{1} << 22;

}  // namespace

Coupling::Coupling(Outflow outflow, ranks::Share share, int threads)
    : outflow_(std::move(outflow)), share_(std::move(share)), threads_(threads), buffers_(2 * kMessagesUnderWay) {
  ranks::Team& team = *share_.team();
  std::vector<std::vector<Stretch>> outgoing(team.size());
  for (const Patch& patch : outflow_.patches()) outgoing[patch.owner].push_back(patch.rows);
  incoming_ = ranks::exchanged(team, outgoing);

  std::uint64_t low = share_.size();
  std::uint64_t high = 0;
  for (int round = 1; round < team.size(); ++round) {
    const int to = (team.rank() + round) % team.size();
    const int from = (team.rank() + team.size() - round) % team.size();
    const auto first_patch = std::ranges::lower_bound(outflow_.patches(), to, {}, &Patch::owner);
    plan_messages(to, outgoing[to], first_patch - outflow_.patches().begin(), sends_);
    plan_messages(from, incoming_[from], 0, receives_);
    if (incoming_[from].empty()) continue;
    low = std::min(low, incoming_[from].front().first - share_.first());
    high = std::max(high, incoming_[from].back().end() - share_.first());
  }
  if (low < high) fed_rows_ = {low, high - low};
}

void Coupling::plan_messages(int peer, std::span<const Stretch> rows, std::size_t first_patch,
                             std::vector<Message>& into) const {
  const std::size_t full =
      std::clamp(share_.total() / share_.team()->size() / kMessagesPerShare, kShortMessage, kLongMessage);
  for (std::size_t patch = 0; patch < rows.size(); ++patch) {
    const bool after_gap = patch > 0 && rows[patch].first != rows[patch - 1].end();
    if (patch == 0 || into.back().starts.back() >= (after_gap && !into.back().has_gaps ? kShortestInPlace : full)) {
      into.push_back({peer, first_patch + patch, {0}});
    } else if (after_gap) {
      into.back().has_gaps = true;
    }
    into.back().starts.push_back(into.back().starts.back() + rows[patch].length);
  }
}

class Coupling::Transfer {
 public:
  // The sums of the rank `overwriting` replace the rows of y, from the start on. All others are added in `finish`.
  Transfer(const Coupling& coupling, ConstSpan x, Span y, int overwriting)
      : coupling_(coupling), x_(x), y_(y), overwriting_(overwriting), traffic_(*coupling.share_.team()) {}

  void start() {
    for (std::size_t index = 0; index < kMessagesUnderWay; ++index) expect(index);
    while (can_send()) send_next();
  }

  void finish(double scale) {
    while (sent_ < coupling_.sends_.size() || added_ < coupling_.receives_.size()) {
      traffic_.wait_until([&] { return can_send() || has_arrived(); });
      if (can_send()) send_next();
      if (has_arrived()) add_next(scale);
    }
    traffic_.wait_for_all();
  }

 private:
  bool can_send() {
    return sent_ < coupling_.sends_.size() &&
           (sent_ < kMessagesUnderWay || traffic_.is_done(sending_[sent_ % kMessagesUnderWay]));
  }
  bool has_arrived() {
    return added_ < coupling_.receives_.size() && traffic_.is_done(receiving_[added_ % kMessagesUnderWay]);
  }

  Span buffer_for(const Message& message, std::size_t slot) const {
    Vector& buffer = coupling_.buffers_[slot];
    if (buffer.size() < message.starts.back()) buffer = Vector(message.starts.back());
    return {buffer.data(), message.starts.back()};
  }
  double* rows_of(const Message& message, std::size_t patch) const {
    return &y_[coupling_.incoming_[message.peer][message.first_patch + patch].first - coupling_.share_.first()];
  }
  bool lands_in_place(const Message& message) const { return message.peer == overwriting_ && !message.has_gaps; }
  Span inbox(std::size_t index) const {
    const Message& message = coupling_.receives_[index];
    if (lands_in_place(message)) return {rows_of(message, 0), message.starts.back()};
    return buffer_for(message, kMessagesUnderWay + index % kMessagesUnderWay);
  }

  void expect(std::size_t index) {
    if (index >= coupling_.receives_.size()) return;
    receiving_[index % kMessagesUnderWay] =
        traffic_.receive(coupling_.receives_[index].peer, std::as_writable_bytes(inbox(index)));
  }

  void send_next() {
    const Message& message = coupling_.sends_[sent_];
    const Span sums = buffer_for(message, sent_ % kMessagesUnderWay);
    parallel_tasks(coupling_.threads_, message.starts.size() - 1, [&](std::size_t patch) {
      coupling_.outflow_.patches()[message.first_patch + patch].multiply(x_, &sums[message.starts[patch]]);
    });
    sending_[sent_++ % kMessagesUnderWay] = traffic_.send(message.peer, std::as_bytes(sums));
  }

  void add_next(double scale) {
    const Message& message = coupling_.receives_[added_];
    const Span sums = inbox(added_);
    const std::size_t patches = lands_in_place(message) ? 0 : message.starts.size() - 1;
    parallel_tasks(coupling_.threads_, patches, [&](std::size_t patch) {
      const std::size_t length = message.starts[patch + 1] - message.starts[patch];
      const double* from = &sums[message.starts[patch]];
      double* to = rows_of(message, patch);
      if (message.peer == overwriting_) {
        std::copy_n(from, length, to);
      } else {
        add_scaled(from, scale, to, length);
      }
    });
    expect(added_++ + kMessagesUnderWay);
  }

  const Coupling& coupling_;
  ConstSpan x_;
  Span y_;
  int overwriting_;
  ranks::Traffic traffic_;
  std::array<ranks::Traffic::Ticket, kMessagesUnderWay> sending_{};
  std::array<ranks::Traffic::Ticket, kMessagesUnderWay> receiving_{};
  std::size_t sent_ = 0;
  std::size_t added_ = 0;
};

void Coupling::add_inflow(ConstSpan x, double scale, Span y, const std::function<void()>& meanwhile) const {
  Transfer transfer(*this, x, y, kNoRank);
  transfer.start();
  meanwhile();
  transfer.finish(scale);
}

// The rank that is heard first overwrites its rows, which spares clearing them.
void Coupling::set_inflow(ConstSpan x, Span y) const {
  const int first_heard = receives_.empty() ? kNoRank : receives_.front().peer;
  for (int rank = 0; rank < std::ssize(incoming_); ++rank) {
    if (rank == first_heard) continue;
    parallel_tasks(threads_, incoming_[rank].size(), [&](std::size_t patch) {
      const Stretch rows = incoming_[rank][patch];
      std::fill_n(&y[rows.first - share_.first()], rows.length, 0);
    });
  }
  Transfer transfer(*this, x, y, first_heard);
  transfer.start();
  transfer.finish(1);
}

}  // namespace sojourn::matrix
