#include "addon/mmf/event_watcher.h"

#include <utility>

#include "core/mmf/error.h"
#include "core/support/owners.h"

namespace tscom::mmf {

/// Shared with the thread-safe function, which Node destroys first when a worker is terminated.
struct EventWatcher::State {
  napi_threadsafe_function function = nullptr;
  HANDLE registration = nullptr;
  const UniqueHandle unregistered = makeAutoResetEvent();

  // Wine crashes in the blocking form of UnregisterWaitEx if the wait thread is just then starting a callback.
  void stopWaiting() noexcept {
    if (registration == nullptr) return;
    if (UnregisterWaitEx(std::exchange(registration, nullptr), unregistered.get()) ||
        GetLastError() == ERROR_IO_PENDING) {
      WaitForSingleObject(unregistered.get(), INFINITE);
    }
  }

  static void CALLBACK onSignal(void* function, BOOLEAN) noexcept {
    // The queue holds one call, so signals that come while it is full merge into that one.
    napi_call_threadsafe_function(static_cast<napi_threadsafe_function>(function), nullptr, napi_tsfn_nonblocking);
  }

  static void onFinalize(napi_env, void* data, void*) noexcept {
    const std::unique_ptr<std::shared_ptr<State>> state(static_cast<std::shared_ptr<State>*>(data));
    (*state)->stopWaiting();
    (*state)->function = nullptr;
  }
};

EventWatcher::EventWatcher(HANDLE event, const Napi::Function& callback) : state_(std::make_shared<State>()) {
  const Napi::Env env = callback.Env();
  auto shared = std::make_unique<std::shared_ptr<State>>(state_);
  if (napi_create_threadsafe_function(env, callback, nullptr, Napi::String::New(env, "tscom:mmf"), 1, 1, shared.get(),
                                      State::onFinalize, nullptr, nullptr, &state_->function) != napi_ok) {
    throw Napi::Error::New(env);
  }
  static_cast<void>(shared.release());
  if (RegisterWaitForSingleObject(&state_->registration, event, State::onSignal, state_->function, INFINITE,
                                  WT_EXECUTEINWAITTHREAD)) {
    return;
  }
  const DWORD code = GetLastError();
  state_->registration = nullptr;
  napi_release_threadsafe_function(state_->function, napi_tsfn_abort);
  throw systemError(code, L"Cannot wait for an event");
}

EventWatcher::~EventWatcher() {
  state_->stopWaiting();
  if (state_->function != nullptr) napi_release_threadsafe_function(state_->function, napi_tsfn_abort);
}

}  // namespace tscom::mmf
