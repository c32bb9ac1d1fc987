#pragma once

#include <memory>
#include <string>

#include "core/mmf/view.h"

namespace tscom::mmf {

enum class Mode { Read, Write };

/// A request for the lock and, once granted, what is needed to give it back.
struct Hold {
  Mode mode = Mode::Read;
  /// The bytes asked for. A lock that cannot keep writers out points this at `snapshot`.
  Bytes bytes;
  /// An earlier writer did not finish.
  bool torn = false;
  /// The lock's own note of where the hold is recorded.
  uint32_t seat = 0;
  std::unique_ptr<std::byte[]> snapshot;
};

/// What a writer leaves behind.
enum class Outcome {
  /// The data is whole, whatever it was before.
  Whole,
  /// The data is as whole or as torn as it was found.
  AsFound,
  Torn,
};

/// One wait for the lock, in steps, so that a blocked thread and an event loop can both drive it.
/// It keeps its place in the queue, and its event, until it is destroyed. Do that as soon as it has taken the lock.
class Waiter {
 public:
  virtual ~Waiter() = default;

  /// Takes the lock if it can. Before giving up, call it with `thorough`, which always looks for dead holders.
  virtual bool poll(Hold& hold, bool thorough) = 0;

  /// Signalled when polling is worth while; null if nobody will say so.
  virtual HANDLE event() noexcept { return nullptr; }

  /// How long to wait before polling anyway. It grows with each call.
  virtual DWORD nextPauseMs() noexcept;

 private:
  DWORD pauseMs_ = 0;
};

/// The reader-writer lock of one layout.
class Lock {
 public:
  virtual ~Lock() = default;

  /// Takes the lock if that needs no waiting.
  virtual bool tryAcquire(Hold& hold) = 0;
  virtual void release(Hold& hold, Outcome outcome) noexcept = 0;

  /// Whether the calling thread holds the lock in a way that it would wait for itself.
  virtual bool excludesCaller(Mode) { return false; }

  /// Starts to wait. A `blocking` waiter's thread will do nothing else meanwhile.
  virtual std::unique_ptr<Waiter> wait(Mode mode, bool blocking);

  /// Who is in the way, for a message; may be empty.
  virtual std::wstring describeHolder() { return {}; }
};

/// A short spin for a lock that `tryAcquire` has just refused.
bool spinFor(Lock& lock, Hold& hold);

/// Blocks until the lock is taken, or the time is up.
bool waitFor(Lock& lock, Hold& hold, DWORD timeoutMs);

}  // namespace tscom::mmf
