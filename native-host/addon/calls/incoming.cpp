#include "addon/calls/incoming.h"

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "addon/host.h"
#include "addon/objects/object.h"

namespace tscom {
namespace {

using Status = IncomingRecord::Status;

struct Call {
  Object& object;
  const SlotInfo& method;
  std::uint32_t handlerId;
  const abi::Word* arguments;
};

// Room that JavaScript may count on, to report that calls are nested too deeply.
constexpr std::size_t kFrameReserve = 16384;

// Fails a call that JavaScript did not finish, leaving nothing for the caller to free.
DECLSPEC_NOINLINE abi::Word refuse(const Call& call, HRESULT reason) noexcept {
  for (unsigned index = 0; index < 32; ++index) {
    if (!(call.method.ownedOutputs >> index & 1) || !call.arguments[index]) continue;
    std::memset(reinterpret_cast<void*>(call.arguments[index]), 0, sizeof(void*));
  }
  SetErrorInfo(0, nullptr);
  switch (call.method.result) {
    case SlotInfo::Result::Hresult:
      return static_cast<std::uint32_t>(reason);
    case SlotInfo::Result::FirstArgument:
      return call.arguments[0];
    default:
      return 0;
  }
}

void storeOutputs(IncomingRecord& record) noexcept {
  for (const auto& store : std::span(record.stores(), record.storeCount)) {
    void* const target = reinterpret_cast<void*>(record.arguments()[store.argument]);
    const std::byte* const value = reinterpret_cast<const std::byte*>(&record) + store.offset;
    if (!target) continue;
    // A constant size makes the copy one instruction.
    if (store.size == 4) {
      std::memcpy(target, value, 4);
    } else if (store.size == 8) {
      std::memcpy(target, value, 8);
    } else {
      std::memcpy(target, value, store.size);
    }
  }
}

napi_value storeRequestedOutputs(Host& host, napi_env, napi_callback_info) noexcept {
  storeOutputs(host.recordAt<IncomingRecord>(host.header().request));
  return nullptr;
}

FORCEINLINE Status enterJavaScript(Host& host, const Call& call, std::uint32_t partnerId, bool canWait,
                                   abi::Word& result) noexcept {
  FrameHeader& header = host.header();
  const std::uint32_t top = header.top;
  const std::uint32_t offset = (top + 15) & ~15u;
  const std::uint16_t count = call.method.argumentCount;
  const std::size_t end = offset + sizeof(IncomingRecord) + count * sizeof(abi::Word);
  if (end + kFrameReserve > host.frameSize()) [[unlikely]] {
    result = refuse(call, HRESULT_FROM_WIN32(ERROR_STACK_OVERFLOW));
    return Status::Done;
  }

  auto& record = host.recordAt<IncomingRecord>(offset);
  record = {call.object.id(), call.handlerId, partnerId, canWait, Status::Abandoned, 0, count, 0, 0};
  for (std::size_t index = 0; index < count; ++index) record.arguments()[index] = call.arguments[index];
  header.request = offset;
  header.top = static_cast<std::uint32_t>(end);
  const std::uint32_t outer = std::exchange(header.current, offset);
  ++header.incomingDepth;
  const bool overflowed = host.dispatch();
  --header.incomingDepth;
  header.current = outer;
  header.top = top;

  if (record.storeCount != 0 && record.status == Status::Done) storeOutputs(record);
  result = record.result;
  if (record.status == Status::Abandoned) [[unlikely]] {
    // A caller that hears RPC_E_DISCONNECTED gives up on the object for good.
    result = static_cast<std::uint32_t>(overflowed ? HRESULT_FROM_WIN32(ERROR_STACK_OVERFLOW) : RPC_E_DISCONNECTED);
  }
  return record.status;
}

// The chain of calls that the calling thread is working for. COM keeps one across apartments and processes.
GUID currentCausality() noexcept {
  const Host* const host = Host::current();
  if (host && !host->causalities.empty()) return host->causalities.back();
  GUID causality{};
  CoGetCurrentLogicalThreadId(&causality);
  return causality;
}

// A call that the JavaScript thread itself is blocked on cannot wait for a promise, which needs that thread's loop.
bool isBlockedOn(const Host& host, const GUID& causality) noexcept {
  GUID own{};
  CoGetCurrentLogicalThreadId(&own);
  const auto isItsDeputy = [&](const Host::Deputy* deputy) {
    return deputy->hasStarted && deputy->causality == causality;
  };
  return own == causality || std::ranges::find(host.causalities, causality) != host.causalities.end() ||
         host.chains.hasInterrupted(causality) || std::ranges::any_of(host.deputies, isItsDeputy);
}

void runCarried(Host& host, const Call& call, const std::shared_ptr<Partner>& caller, const GUID& causality) {
  const bool canWait = !isBlockedOn(host, causality);
  host.causalities.push_back(causality);
  const ScopeExit leave([&host] { host.causalities.pop_back(); });
  caller->causality = causality;
  host.chains.join(causality);
  const ScopeExit leaveChain([&host] { host.chains.leave(); });
  const std::uint32_t partnerId = host.partners().add(caller);

  const Status status = enterJavaScript(host, call, partnerId, canWait, caller->result);
  caller->pending = status == Status::Pending && !host.isClosed();
  if (caller->pending) return;
  caller->completed = status == Status::Done;
  if (call.method.result == SlotInfo::Result::Hresult && FAILED(static_cast<HRESULT>(caller->result))) {
    GetErrorInfo(0, &caller->errorInfo);
  }
  host.partners().finish(partnerId);
}

// Kept out of line, so that a call on the object's own thread does not pay for its registers.
DECLSPEC_NOINLINE abi::Word carry(const Call& call) noexcept try {
  Host& host = call.object.host();
  for (const auto& [handlerId, serve] : call.object.nativeSlots) {
    if (handlerId == call.handlerId && !host.isClosed()) return static_cast<std::uint32_t>(serve(call.arguments));
  }
  const auto caller = std::make_shared<Partner>();
  caller->servesProxy = call.object.exported;
  const bool posted = host.mailbox().post([&host, &call, caller, causality = currentCausality()](bool delivered) {
    try {
      if (delivered) return runCarried(host, call, caller, causality);
    } catch (const std::bad_alloc&) {
      // The caller is told that its call did not complete.
    }
    caller->finish();
  });
  if (posted) caller->park();
  if (!caller->completed) return refuse(call, RPC_E_DISCONNECTED);
  // Error information belongs to a thread, so it travels with the result.
  SetErrorInfo(0, caller->errorInfo.Get());
  return caller->result;
} catch (const std::bad_alloc&) {
  return refuse(call, E_OUTOFMEMORY);
}

}  // namespace

abi::Word receiveCall(void* self, unsigned slot, const abi::Word* arguments) noexcept {
  const Face& face = *static_cast<const Face*>(self);
  const Vtable& vtable = Vtable::of(face.vtable);
  const Call call{*face.object, vtable.method(slot), vtable.handlerFor(slot), arguments};
  Host& host = call.object.host();
  if (!host.isCurrentThread()) return carry(call);

  // The method may release the last reference to its own object, so what a refusal needs is copied first.
  const SlotInfo method = call.method;
  abi::Word result = 0;
  if (enterJavaScript(host, call, 0, false, result) == Status::Done) [[likely]] {
    return result;
  }
  const HRESULT reason = host.ownStack().isCurrent() ? static_cast<HRESULT>(result) : RPC_E_WRONG_THREAD;
  return refuse({call.object, method, call.handlerId, arguments}, reason);
}

void bindIncomingCalls(Host& host, Napi::Object binding) {
  bindRawFunction<storeRequestedOutputs>(host, binding, "storeOutputs");
}

}  // namespace tscom
