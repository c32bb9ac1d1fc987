#pragma once

#include <napi.h>

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

#include "addon/apartment/apartment.h"
#include "addon/apartment/causality.h"
#include "addon/apartment/mailbox.h"
#include "addon/apartment/own_stack.h"
#include "addon/apartment/partner.h"
#include "addon/frame.h"
#include "addon/handle_scope.h"

namespace tscom {

class Object;
class Pump;

// The host's state for one JavaScript thread. Objects keep it alive, closed, after that thread has gone.
class Host : public std::enable_shared_from_this<Host> {
 public:
  struct Options {
    Napi::ArrayBuffer frame;
    Napi::Function dispatcher;  // runs the incoming call at FrameHeader::request
    Napi::Function collector;   // runs final releases
    bool multithreaded;
    MessageLoop messageLoop;
  };

  // Throws Napi::Error if COM cannot start.
  static std::shared_ptr<Host> open(Napi::Env env, const Options& options);

  // The open host of the calling thread, if it is a JavaScript thread.
  static Host* current() noexcept;

  // The host that a bound function belongs to.
  static Host& of(const Napi::CallbackInfo& info) noexcept { return *static_cast<Host*>(info.Data()); }

  Host(Napi::Env env, const Options& options);
  ~Host();

  // Safe on any thread.
  bool isCurrentThread() const noexcept {
    const DWORD own = threadId_.load(std::memory_order_relaxed);
    // The stack tells sooner than the system does.
    return own != 0 && (ownStack_.isCurrent() || own == GetCurrentThreadId());
  }
  bool isClosed() const noexcept { return threadId_.load() == 0; }
  bool isMultithreaded() const noexcept { return multithreaded_; }
  Mailbox& mailbox() noexcept { return mailbox_; }
  // Queues the final release of an object. False once the host is closed.
  bool retire(Object* object) noexcept;

  // The rest is for the JavaScript thread only.
  Napi::Env env() const noexcept { return env_; }
  FrameHeader& header() const noexcept { return *reinterpret_cast<FrameHeader*>(frame_); }
  std::size_t frameSize() const noexcept { return frameSize_; }
  template <class Record>
  Record& recordAt(std::size_t offset) const noexcept {
    return *reinterpret_cast<Record*>(frame_ + offset);
  }
  Apartment& apartment() noexcept { return *apartment_; }
  OwnStack& ownStack() noexcept { return ownStack_; }
  PartnerTable& partners() noexcept { return partners_; }
  Object* takeRetired() noexcept;

  // Runs the dispatcher, which leaves its record abandoned if JavaScript cannot run or lets an exception escape.
  // True in the second case, which only a full stack brings about.
  FORCEINLINE bool dispatch() noexcept {
    if (!ownStack_.isCurrent()) [[unlikely]] {
      return dispatchFromOtherStack();
    }
    const HandleScope scope(env_, isolate_);
    napi_value dispatcher = nullptr;
    napi_get_reference_value(env_, dispatcher_, &dispatcher);
    const bool threw =
        napi_call_function(env_, dispatcher, dispatcher, 0, nullptr, nullptr) != napi_ok && takeException();
    mailbox_.noteIncomingCall();
    return threw;
  }

  // Runs `body` as a Node callback, so that the promises which it settles continue straight after it.
  // False if JavaScript cannot be entered now.
  bool runAsCallback(const std::function<void()>& body) noexcept;

  // Whether the event loop stays open for the host's sake.
  void keepLoopAlive(bool keep) noexcept;

  // The references that JavaScript owns, which the host releases if the thread is terminated.
  void trackPointers(Napi::Float64Array addresses);

  // Runs `hook` when the host closes, before COM is uninitialised.
  void onClose(std::function<void()> hook) { closeHooks_.push_back(std::move(hook)); }

  // Disconnects every object, so that late calls fail and late releases are harmless.
  void close() noexcept;
  void leaveApartment() noexcept;

  std::size_t liveObjects = 0;

  // The logical threads whose carried calls are running here, innermost last.
  std::vector<GUID> causalities;
  JoinedChains chains;

  // A pool thread that makes a call for this one, which is in the MTA and waits for it.
  struct Deputy {
    GUID causality{};
    std::atomic<bool> hasStarted{false};
  };
  std::vector<const Deputy*> deputies;

 private:
  bool dispatchFromOtherStack() noexcept;
  bool takeException() noexcept;
  void onWake() noexcept;
  void tearDown(napi_async_cleanup_hook_handle hook) noexcept;

  const Napi::Env env_;
  void* const isolate_;
  std::byte* const frame_;
  const std::size_t frameSize_;
  std::atomic<DWORD> threadId_;
  std::unique_ptr<Apartment> apartment_;
  const bool multithreaded_;
  Mailbox mailbox_;
  PartnerTable partners_;
  OwnStack ownStack_;

  // What belongs to Node and must go with its thread, though the host may outlive it.
  struct NodeState;
  std::unique_ptr<NodeState> node_;
  napi_ref dispatcher_ = nullptr;

  Mutex retiredMutex_;
  Object* retired_ = nullptr;
  std::vector<std::function<void()>> closeHooks_;
};

// Adds a function whose `Host::of(info)` is this host.
template <Napi::Value (*Callback)(const Napi::CallbackInfo&)>
void bindFunction(Host& host, Napi::Object target, const char* name) {
  const auto checked = [](const Napi::CallbackInfo& info) -> Napi::Value {
    try {
      return Callback(info);
    } catch (const std::bad_alloc&) {
      throw Napi::RangeError::New(info.Env(), "tscom ran out of memory");
    }
  };
  target.Set(name, Napi::Function::New(host.env(), checked, name, &host));
}

using RawFunction = napi_value (*)(Host&, napi_env, napi_callback_info) noexcept;

// Most processes have one host, and finding it here saves every call a trip into Node-API. Only that host's own
// functions read this, so it may dangle once its thread has gone.
inline std::atomic<Host*> firstHost;

// As bindFunction with no wrapper, for the few functions on the hot path.
template <RawFunction Callback>
void bindRawFunction(Host& host, Napi::Object target, const char* name) {
  const napi_callback ofFirstHost = [](napi_env env, napi_callback_info info) {
    return Callback(*firstHost.load(std::memory_order_relaxed), env, info);
  };
  const napi_callback ofAnyHost = [](napi_env env, napi_callback_info info) {
    void* data = nullptr;
    napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &data);
    return Callback(*static_cast<Host*>(data), env, info);
  };
  Host* first = nullptr;
  const bool isFirst = firstHost.compare_exchange_strong(first, &host) || first == &host;
  napi_value function = nullptr;
  if (napi_create_function(host.env(), name, NAPI_AUTO_LENGTH, isFirst ? ofFirstHost : ofAnyHost, &host, &function) !=
      napi_ok) {
    throw Napi::Error::New(host.env());
  }
  target.Set(name, function);
}

}  // namespace tscom
