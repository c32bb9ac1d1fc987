// A reader claims a seat and then looks for a writer; a writer claims its word and then looks at the seats. Those
// accesses are sequentially consistent, so at least one of the two sees the other and steps back.
#include "core/mmf/robust_lock.h"

#include "core/mmf/deadline.h"

namespace tscom::mmf {
namespace {

constexpr uint64_t kLastPlace = UINT64_MAX;
// Nobody announces a death, so a waiter looks for the dead: soon at first, then less often.
constexpr DWORD kFirstCheckMs = 8;
constexpr DWORD kLongestCheckMs = 250;

constexpr uint64_t ticketOf(uint64_t place, Mode mode) noexcept { return place << 1 | (mode == Mode::Write ? 1 : 0); }
constexpr uint64_t placeOf(uint64_t ticket) noexcept { return ticket >> 1; }
constexpr Mode modeOf(uint64_t ticket) noexcept { return (ticket & 1) != 0 ? Mode::Write : Mode::Read; }

}  // namespace

class RobustLock::QueuedWaiter final : public Waiter {
 public:
  QueuedWaiter(RobustLock& lock, Mode mode, uint64_t place) noexcept : lock_(lock), mode_(mode), place_(place) {}

  ~QueuedWaiter() override {
    if (!seat_) return;
    lock_.queue_.leave(*seat_);
    // Whoever this waiter kept back is now kept back by its hold, and is woken by the release.
    if (!hasTaken_) lock_.wakeFront();
  }

  bool poll(Hold& hold, bool thorough) override {
    if (attempt(hold)) return true;
    if (!thorough && !nextCheck_.passed()) return false;
    lock_.removeDead();
    checkMs_ = std::min(checkMs_ * 2, kLongestCheckMs);
    nextCheck_ = Deadline(checkMs_);
    return attempt(hold);
  }

  HANDLE event() noexcept override { return seat_ ? lock_.queue_.event(*seat_) : nullptr; }

  DWORD nextPauseMs() noexcept override { return seat_ ? nextCheck_.remainingMs() : Waiter::nextPauseMs(); }

 private:
  bool attempt(Hold& hold) noexcept {
    if (!seat_) seat_ = lock_.queue_.enter(ticketOf(place_, mode_));
    hasTaken_ = lock_.front().admits(place_, mode_) && lock_.take(hold);
    return hasTaken_;
  }

  RobustLock& lock_;
  const Mode mode_;
  const uint64_t place_;
  std::optional<uint32_t> seat_;
  bool hasTaken_ = false;
  DWORD checkMs_ = kFirstCheckMs;
  Deadline nextCheck_{kFirstCheckMs};
};

bool RobustLock::tryAcquire(Hold& hold) {
  return (queue_.empty() || front().admits(kLastPlace, hold.mode)) && take(hold);
}

bool RobustLock::take(Hold& hold) noexcept {
  if (shared_.writer.load() != 0) return false;
  return hold.mode == Mode::Read ? takeForReading(hold) : takeForWriting(hold);
}

bool RobustLock::takeForReading(Hold& hold) noexcept {
  for (uint32_t seat = 0; seat < kReaderSeats; ++seat) {
    Word64& claim = shared_.readers[seat];
    if (claim.load() != 0) continue;
    uint32_t used = shared_.readerSeatsUsed.load();
    while (used <= seat && !shared_.readerSeatsUsed.compare_exchange_weak(used, seat + 1)) continue;
    Owner nobody = 0;
    if (!claim.compare_exchange_strong(nobody, presence_.owner())) continue;
    if (shared_.writer.load() != 0) {
      drop(claim);
      return false;
    }
    hold.seat = seat;
    hold.torn = (shared_.generation.load() & 1) != 0 || shared_.torn.load() != 0;
    return true;
  }
  return false;
}

bool RobustLock::takeForWriting(Hold& hold) noexcept {
  Owner nobody = 0;
  if (anyReader() != 0 || !shared_.writer.compare_exchange_strong(nobody, presence_.owner())) return false;
  if (anyReader() != 0) {
    drop(shared_.writer);
    return false;
  }
  const uint32_t generation = shared_.generation.load();
  hold.torn = (generation & 1) != 0 || shared_.torn.load() != 0;
  shared_.generation.store((generation + 1) | 1, std::memory_order_relaxed);
  // Readers that cannot lock must see the odd generation before any new data.
  std::atomic_thread_fence(std::memory_order_release);
  return true;
}

void RobustLock::release(Hold& hold, Outcome outcome) noexcept {
  if (hold.mode == Mode::Read) return drop(shared_.readers[hold.seat]);
  const bool torn = outcome == Outcome::Torn || (outcome == Outcome::AsFound && hold.torn);
  shared_.torn.store(torn ? 1 : 0, std::memory_order_release);
  shared_.generation.store((shared_.generation.load() | 1) + 1, std::memory_order_release);
  drop(shared_.writer);
}

void RobustLock::drop(Word64& claim) noexcept {
  claim.exchange(0);
  if (!queue_.empty()) wakeFront();
}

uint32_t RobustLock::seatsInUse() const noexcept { return std::min(shared_.readerSeatsUsed.load(), kReaderSeats); }

Owner RobustLock::anyReader() const noexcept {
  for (uint32_t seat = 0, used = seatsInUse(); seat < used; ++seat) {
    if (const Owner reader = shared_.readers[seat].load()) return reader;
  }
  return 0;
}

/// No two living threads share an id, so this also sees holds made through another object or another copy of this code.
bool RobustLock::isCaller(const Word64& claim) const {
  const Owner owner = claim.load();
  return threadOf(owner) == GetCurrentThreadId() && presence_.isAlive(owner);
}

bool RobustLock::callerIsReading() const {
  return std::any_of(shared_.readers, shared_.readers + seatsInUse(),
                     [this](const Word64& claim) { return isCaller(claim); });
}

bool RobustLock::excludesCaller(Mode mode) {
  return isCaller(shared_.writer) || (mode == Mode::Write && callerIsReading());
}

uint64_t RobustLock::placeFor(Mode mode, bool blocking) {
  uint64_t place = placeOf(ticketOf(shared_.ticketsIssued.fetch_add(1) + 1, mode));
  if (!blocking) return place;
  // A blocked thread must not queue behind anyone who is waiting for that thread: neither behind a writer that its
  // read lock keeps out, nor behind its own asynchronous waiters.
  if (mode == Mode::Read && callerIsReading()) return 0;
  queue_.forEach([&](uint32_t, Owner owner, uint64_t ticket) {
    if (threadOf(owner) == GetCurrentThreadId()) place = std::min(place, placeOf(ticket));
  });
  return place;
}

std::unique_ptr<Waiter> RobustLock::wait(Mode mode, bool blocking) {
  return std::make_unique<QueuedWaiter>(*this, mode, placeFor(mode, blocking));
}

RobustLock::Front RobustLock::front() const noexcept {
  Front first{kLastPlace, kLastPlace};
  queue_.forEach([&](uint32_t, Owner, uint64_t ticket) {
    first.anyone = std::min(first.anyone, placeOf(ticket));
    if (modeOf(ticket) == Mode::Write) first.writer = std::min(first.writer, placeOf(ticket));
  });
  return first;
}

void RobustLock::wakeFront() noexcept {
  const Front first = front();
  queue_.forEach([&](uint32_t seat, Owner, uint64_t ticket) {
    if (first.admits(placeOf(ticket), modeOf(ticket))) queue_.wake(seat);
  });
}

void RobustLock::removeDead() {
  bool removed = queue_.removeDead();
  const auto clearIfDead = [&](Word64& claim) {
    Owner owner = claim.load();
    if (owner != 0 && !presence_.isAlive(owner) && claim.compare_exchange_strong(owner, 0)) removed = true;
  };
  // A writer that died at its work left the generation odd, which tells the next holder.
  clearIfDead(shared_.writer);
  for (Word64& claim : shared_.readers) clearIfDead(claim);
  if (removed) wakeFront();
}

std::wstring RobustLock::describeHolder() {
  const Owner writer = shared_.writer.load();
  const Owner holder = writer != 0 ? writer : anyReader();
  if (holder == 0) return {};
  const UniqueHandle thread(OpenThread(THREAD_QUERY_LIMITED_INFORMATION, FALSE, threadOf(holder)));
  const DWORD process = thread ? GetProcessIdOfThread(thread.get()) : 0;
  return (process != 0 ? L"process " + std::to_wstring(process) : L"thread " + std::to_wstring(threadOf(holder))) +
         (writer != 0 ? L" is writing" : L" is reading");
}

}  // namespace tscom::mmf
