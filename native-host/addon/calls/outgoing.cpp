#include "addon/calls/outgoing.h"

#include "addon/apartment/busy.h"
#include "addon/apartment/mta_pool.h"
#include "addon/js_values.h"
#include "addon/objects/object.h"
#include "core/abi/x64_short_call.h"
#include "core/abi/x64_text.h"

namespace tscom {
namespace {

constexpr std::int32_t kReleaseSlot = 2;

void callOnce(OutgoingRecord& record) noexcept {
  const void* function = pointerAt(record.target);
  if (record.slot != OutgoingRecord::kFunction) {
    record.arguments()[0] = reinterpret_cast<abi::Word>(function);
    function = (*static_cast<const void* const* const*>(function))[record.slot];
  }
  const std::uint16_t flags = record.flags;
  // Otherwise a method that fails without a word would seem to have said what an earlier one did.
  if (flags & OutgoingRecord::kHresult) SetErrorInfo(0, nullptr);
  if (flags & OutgoingRecord::kLastError) SetLastError(ERROR_SUCCESS);
  record.result =
      abi::callFunction(function, record.arguments(), record.argumentCount, flags & OutgoingRecord::kFloatUse);
  if (flags & OutgoingRecord::kLastError) record.lastError = GetLastError();
}

bool wasRejected(const OutgoingRecord& record) noexcept {
  return isBusyRejection(static_cast<HRESULT>(record.result)) && record.flags & OutgoingRecord::kHresult;
}

bool isProxy(IUnknown* pointer) noexcept {
  ComPtr<IUnknown> security;
  return SUCCEEDED(pointer->QueryInterface(IID_IClientSecurity, &security));
}

// COM asks a message filter only in a single-threaded apartment, and Wine never does. This covers the rest.
void retryWhileBusy(OutgoingRecord& record, std::uint32_t timeoutMs) noexcept {
  Host* const host = Host::current();
  if (host && host->apartment().takeFilterGaveUp()) return;
  if (record.slot == OutgoingRecord::kFunction || !isProxy(pointerAt<IUnknown>(record.target))) return;
  guarded([&] {
    for (const ULONGLONG end = GetTickCount64() + timeoutMs; wasRejected(record) && GetTickCount64() < end;) {
      Signal::sleep(kBusyRetryDelayMs);
      callOnce(record);
    }
    return S_OK;
  });
}

napi_value call(Host& host, napi_env, napi_callback_info) noexcept {
  auto& record = host.recordAt<OutgoingRecord>(host.header().request);
  if (record.flags & ~OutgoingRecord::kHresult || record.slot == OutgoingRecord::kFunction ||
      record.argumentCount > abi::kShortCallArguments) {
    performCall(record, host.header().busyTimeoutMs);
    return nullptr;
  }
  // What performCall would do for such a method, without its choices.
  const auto* const self = pointerAt<const void* const* const>(record.target);
  if (record.flags) SetErrorInfo(0, nullptr);
  record.result = abi::callShortMethod((*self)[record.slot], self, record.arguments() + 1);
  if (wasRejected(record)) [[unlikely]] {
    retryWhileBusy(record, host.header().busyTimeoutMs);
  }
  return nullptr;
}

// COM delivers nothing to a thread that is blocked in the MTA. So while there are objects that the callee might call
// back, another thread of that apartment makes the call, and this one serves the mailbox.
void performFromMta(Host& host, OutgoingRecord& record) noexcept {
  const std::uint32_t busyTimeoutMs = host.header().busyTimeoutMs;
  const bool mayCallBack = host.liveObjects != 0 && record.slot != OutgoingRecord::kFunction &&
                           !Object::behind(pointerAt<IUnknown>(record.target));
  const auto callElsewhere = [&] {
    ComPtr<IErrorInfo> errorInfo;
    Host::Deputy deputy;
    host.deputies.push_back(&deputy);
    const ScopeExit leave([&host] { host.deputies.pop_back(); });
    mta::run([&, chain = host.chains.current()] {
      const LogicalThreadLoan loan(chain);
      CoGetCurrentLogicalThreadId(&deputy.causality);
      deputy.hasStarted = true;
      performCall(record, busyTimeoutMs);
      GetErrorInfo(0, &errorInfo);
    });
    if (record.flags & OutgoingRecord::kHresult) SetErrorInfo(0, errorInfo.Get());
    return S_OK;
  };
  if (!mayCallBack || FAILED(guarded(callElsewhere))) performCall(record, busyTimeoutMs);
}

napi_value callFromMta(Host& host, napi_env, napi_callback_info) noexcept {
  performFromMta(host, host.recordAt<OutgoingRecord>(host.header().request));
  return nullptr;
}

napi_value addRef(Host& host, napi_env, napi_callback_info) noexcept {
  pointerAt<IUnknown>(host.header().transferAddress)->AddRef();
  return nullptr;
}

napi_value release(Host& host, napi_env, napi_callback_info) noexcept {
  pointerAt<IUnknown>(host.header().transferAddress)->Release();
  return nullptr;
}

napi_value releaseFromMta(Host& host, napi_env, napi_callback_info) noexcept {
  struct {
    OutgoingRecord record;
    abi::Word arguments[abi::kShortCallArguments];
  } call{{host.header().transferAddress, kReleaseSlot, 1, 0, 0, 0, 0}, {}};
  performFromMta(host, call.record);
  return nullptr;
}

template <RawFunction Call>
napi_value callWithTexts(Host& host, napi_env env, napi_callback_info info) noexcept {
  const FrameHeader& header = host.header();
  napi_value texts[std::extent_v<decltype(FrameHeader::texts)>];
  // Node-API pads the list to the length that is asked for, and most calls have one string.
  std::size_t count = 1;
  napi_get_cb_info(env, info, &count, texts, nullptr, nullptr);
  if (count > 1) napi_get_cb_info(env, info, &count, texts, nullptr, nullptr);
  for (std::size_t index = 0; index < count; ++index) {
    if (header.texts[index] == 0) continue;
    auto& room = host.recordAt<LentText>(header.texts[index]);
    const std::size_t length = room.byteLength / sizeof(char16_t);
    napi_get_value_string_utf16(env, texts[index], room.characters(), length + 1, nullptr);
    if (room.forbidsNul && abi::paddedLength(room.characters()) != length) [[unlikely]] {
      napi_value refused = nullptr;
      napi_get_boolean(env, true, &refused);
      return refused;
    }
  }
  return Call(host, env, info);
}

template <RawFunction Call, RawFunction Release>
void bindCalls(Host& host, Napi::Object binding) {
  bindRawFunction<addRef>(host, binding, "addRef");
  bindRawFunction<Release>(host, binding, "release");
  bindRawFunction<Call>(host, binding, "call");
  bindRawFunction<callWithTexts<Call>>(host, binding, "callWithTexts");
}

// A function of a system DLL, or 0. The DLL stays loaded.
Napi::Value findSystemFunction(const Napi::CallbackInfo& info) {
  const HMODULE library = LoadLibraryExW(wideStringFrom(info[0]).c_str(), nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  const FARPROC function = library ? GetProcAddress(library, info[1].As<Napi::String>().Utf8Value().c_str()) : nullptr;
  return addressValue(info.Env(), reinterpret_cast<const void*>(function));
}

}  // namespace

void performCall(OutgoingRecord& record, std::uint32_t busyTimeoutMs) noexcept {
  callOnce(record);
  if (wasRejected(record)) [[unlikely]] {
    retryWhileBusy(record, busyTimeoutMs);
  }
}

void bindOutgoingCalls(Host& host, Napi::Object binding) {
  (host.isMultithreaded() ? bindCalls<callFromMta, releaseFromMta> : bindCalls<call, release>)(host, binding);
  bindFunction<findSystemFunction>(host, binding, "findSystemFunction");
}

}  // namespace tscom
