#pragma once

#include <windows.h>
#include <oleauto.h>
#include <wrl/client.h>

#include <memory>
#include <new>

namespace tscom {

using Microsoft::WRL::ComPtr;

struct HandleCloser {
  void operator()(HANDLE handle) const noexcept { CloseHandle(handle); }
};
using UniqueHandle = std::unique_ptr<void, HandleCloser>;

struct BstrFreer {
  void operator()(BSTR text) const noexcept { SysFreeString(text); }
};
using UniqueBstr = std::unique_ptr<OLECHAR, BstrFreer>;

struct TaskMemoryFreer {
  void operator()(void* block) const noexcept { CoTaskMemFree(block); }
};
template <class Target>
using UniqueTaskMemory = std::unique_ptr<Target, TaskMemoryFreer>;

inline UniqueHandle makeAutoResetEvent() {
  UniqueHandle event(CreateEventW(nullptr, FALSE, FALSE, nullptr));
  if (!event) throw std::bad_alloc();
  return event;
}

// Runs a function at the end of a scope.
template <class Function>
class ScopeExit {
 public:
  explicit ScopeExit(Function function) : function_(function) {}
  ScopeExit(const ScopeExit&) = delete;
  ScopeExit& operator=(const ScopeExit&) = delete;
  ~ScopeExit() { function_(); }

 private:
  Function function_;
};

// Runs the body of a COM method, turning an exception into an HRESULT.
template <class Body>
HRESULT guarded(Body body) noexcept {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    return E_OUTOFMEMORY;
  } catch (...) {
    return E_UNEXPECTED;
  }
}

}  // namespace tscom
