#include "addon/calls/memory.h"

#include <cstring>
#include <cwchar>

#include "addon/js_values.h"

namespace tscom {
namespace {

// These take an address and a size from the frame's header, which saves reading arguments.

napi_value peek(Host& host, napi_env, napi_callback_info) noexcept {
  const FrameHeader& header = host.header();
  std::memmove(&host.recordAt<std::byte>(header.request), pointerAt(header.transferAddress), header.transferSize);
  return nullptr;
}

napi_value poke(Host& host, napi_env, napi_callback_info) noexcept {
  const FrameHeader& header = host.header();
  std::memmove(pointerAt(header.transferAddress), &host.recordAt<std::byte>(header.request), header.transferSize);
  return nullptr;
}

napi_value stringValue(napi_env env, const wchar_t* text, std::size_t length) noexcept {
  napi_value result = nullptr;
  if (napi_create_string_utf16(env, text ? reinterpret_cast<const char16_t*>(text) : u"", length, &result) != napi_ok) {
    napi_throw_range_error(env, nullptr, "the string is too long for JavaScript");
  }
  return result;
}

napi_value readBstr(Host& host, napi_env env, napi_callback_info) noexcept {
  const BSTR text = pointerAt<OLECHAR>(host.header().transferAddress);
  return stringValue(env, text, SysStringLen(text));
}

napi_value takeBstr(Host& host, napi_env env, napi_callback_info) noexcept {
  const UniqueBstr text(pointerAt<OLECHAR>(host.header().transferAddress));
  return stringValue(env, text.get(), SysStringLen(text.get()));
}

napi_value freeBstr(Host& host, napi_env, napi_callback_info) noexcept {
  SysFreeString(pointerAt<OLECHAR>(host.header().transferAddress));
  return nullptr;
}

napi_value allocate(Host& host, napi_env, napi_callback_info) noexcept {
  double& sizeThenAddress = host.header().transferAddress;
  void* const block = CoTaskMemAlloc(static_cast<std::size_t>(sizeThenAddress));
  sizeThenAddress = static_cast<double>(reinterpret_cast<std::intptr_t>(block));
  return nullptr;
}

napi_value release(Host& host, napi_env, napi_callback_info) noexcept {
  CoTaskMemFree(pointerAt(host.header().transferAddress));
  return nullptr;
}

napi_value readWide(Host& host, napi_env env, napi_callback_info) noexcept {
  const wchar_t* const text = pointerAt<wchar_t>(host.header().transferAddress);
  return stringValue(env, text, wcsnlen(text, host.header().transferSize));
}

napi_value takeWide(Host& host, napi_env env, napi_callback_info) noexcept {
  const UniqueTaskMemory<wchar_t> text(pointerAt<wchar_t>(host.header().transferAddress));
  return stringValue(env, text.get(), wcslen(text.get()));
}

// Copies the function's one argument, and a NUL.
void copyText(napi_env env, napi_callback_info info, void* target, std::size_t room) noexcept {
  std::size_t count = 1;
  napi_value text = nullptr;
  napi_get_cb_info(env, info, &count, &text, nullptr, nullptr);
  napi_get_value_string_utf16(env, text, static_cast<char16_t*>(target), room, nullptr);
}

napi_value writeString(Host& host, napi_env env, napi_callback_info info) noexcept {
  copyText(env, info, pointerAt(host.header().transferAddress), host.header().transferSize);
  return nullptr;
}

wchar_t* roomForWide(UINT length) noexcept {
  return static_cast<wchar_t*>(CoTaskMemAlloc((std::size_t{length} + 1) * sizeof(wchar_t)));
}

wchar_t* roomForBstr(UINT length) noexcept { return SysAllocStringLen(nullptr, length); }

template <wchar_t* (*RoomFor)(UINT) noexcept>
napi_value allocateText(Host& host, napi_env env, napi_callback_info info) noexcept {
  FrameHeader& header = host.header();
  const UINT length = header.transferSize;
  wchar_t* const text = RoomFor(length);
  if (text) copyText(env, info, text, std::size_t{length} + 1);
  header.transferAddress = static_cast<double>(reinterpret_cast<std::intptr_t>(text));
  return nullptr;
}

std::size_t sizeFrom(Napi::Value value) { return static_cast<std::size_t>(value.As<Napi::Number>().Int64Value()); }

Napi::Value readString(const Napi::CallbackInfo& info) {
  return {info.Env(), stringValue(info.Env(), pointerFrom<wchar_t>(info[0]), sizeFrom(info[1]))};
}

Napi::Value terminatedLength(const Napi::CallbackInfo& info) {
  const std::size_t limit = sizeFrom(info[2]);
  const std::size_t length = uint32From(info[1]) == sizeof(wchar_t) ? wcsnlen(pointerFrom<wchar_t>(info[0]), limit)
                                                                    : strnlen(pointerFrom<char>(info[0]), limit);
  return Napi::Number::New(info.Env(), static_cast<double>(length));
}

Napi::Value copyFromNative(const Napi::CallbackInfo& info) {
  auto bytes = info[1].As<Napi::Uint8Array>();
  if (bytes.ByteLength() != 0) std::memmove(bytes.Data(), pointerFrom(info[0]), bytes.ByteLength());
  return {};
}

Napi::Value copyToNative(const Napi::CallbackInfo& info) {
  const auto bytes = info[1].As<Napi::Uint8Array>();
  if (bytes.ByteLength() != 0) std::memmove(pointerFrom(info[0]), bytes.Data(), bytes.ByteLength());
  return {};
}

Napi::Value zero(const Napi::CallbackInfo& info) {
  std::memset(pointerFrom(info[0]), 0, sizeFrom(info[1]));
  return {};
}

}  // namespace

void bindMemory(Host& host, Napi::Object binding) {
  bindRawFunction<peek>(host, binding, "peek");
  bindRawFunction<poke>(host, binding, "poke");
  bindRawFunction<readBstr>(host, binding, "readBstr");
  bindRawFunction<takeBstr>(host, binding, "takeBstr");
  bindRawFunction<writeString>(host, binding, "writeString");
  bindRawFunction<freeBstr>(host, binding, "freeBstr");
  bindRawFunction<readWide>(host, binding, "readWide");
  bindRawFunction<takeWide>(host, binding, "takeWide");
  bindRawFunction<allocateText<roomForWide>>(host, binding, "allocateWide");
  bindRawFunction<allocateText<roomForBstr>>(host, binding, "allocateBstr");
  bindRawFunction<allocate>(host, binding, "allocate");
  bindRawFunction<release>(host, binding, "free");
  bindFunction<readString>(host, binding, "readString");
  bindFunction<terminatedLength>(host, binding, "terminatedLength");
  bindFunction<copyFromNative>(host, binding, "copyFromNative");
  bindFunction<copyToNative>(host, binding, "copyToNative");
  bindFunction<zero>(host, binding, "zero");
}

}  // namespace tscom
