#include "addon/host.h"

#include <mutex>
#include <utility>

#include "addon/apartment/libuv.h"
#include "addon/apartment/poller.h"
#include "addon/apartment/pump.h"
#include "addon/js_values.h"
#include "addon/objects/object.h"

namespace tscom {
namespace {

const DWORD currentHostSlot = TlsAlloc();

}  // namespace

struct Host::NodeState {
  NodeState(Napi::Env env, const Options& options)
      : frame(Napi::Persistent(options.frame)),
        dispatcher(Napi::Persistent(options.dispatcher)),
        collector(Napi::Persistent(options.collector)),
        context(env, "tscom"),
        loop(env) {}

  Napi::Reference<Napi::ArrayBuffer> frame;
  Napi::FunctionReference dispatcher;
  Napi::FunctionReference collector;
  Napi::AsyncContext context;
  uv::Loop loop;
  uv::Handle* wake = nullptr;
  std::unique_ptr<Pump> pump;
  std::unique_ptr<Poller> poller;
  Napi::Reference<Napi::Float64Array> pointerTable;
  double* pointers = nullptr;
  std::size_t pointerCount = 0;
  std::shared_ptr<Host> self;
};

Host::Host(Napi::Env env, const Options& options)
    : env_(env),
      isolate_(HandleScope::currentIsolate()),
      frame_(static_cast<std::byte*>(Napi::ArrayBuffer(options.frame).Data())),
      frameSize_(Napi::ArrayBuffer(options.frame).ByteLength()),
      threadId_(GetCurrentThreadId()),
      apartment_(std::make_unique<Apartment>(env, options.multithreaded, header().busyTimeoutMs)),
      multithreaded_(apartment_->isMultithreaded()),
      node_(std::make_unique<NodeState>(env, options)),
      dispatcher_(node_->dispatcher) {}

Host::~Host() = default;

std::shared_ptr<Host> Host::open(Napi::Env env, const Options& options) {
  const auto host = std::make_shared<Host>(env, options);
  Host* const raw = host.get();
  NodeState& node = *host->node_;
  node.self = host;
  const auto tearDown = [](napi_async_cleanup_hook_handle hook, void* data) {
    static_cast<Host*>(data)->tearDown(hook);
  };
  if (napi_add_async_cleanup_hook(env, tearDown, raw, nullptr) != napi_ok) throw Napi::Error::New(env);

  node.wake = node.loop.addAsync([raw] { raw->onWake(); });
  host->mailbox_.open(*raw, node.wake, options.messageLoop);
  if (!host->multithreaded_) {
    if (options.messageLoop == MessageLoop::Pumped) node.pump = std::make_unique<Pump>(*raw, node.loop);
    if (options.messageLoop == MessageLoop::Polled) node.poller = std::make_unique<Poller>(*raw, node.loop);
  }
  TlsSetValue(currentHostSlot, raw);
  return host;
}

Host* Host::current() noexcept { return static_cast<Host*>(TlsGetValue(currentHostSlot)); }

bool Host::retire(Object* object) noexcept {
  const std::lock_guard lock(retiredMutex_);
  if (isClosed()) return false;
  object->nextRetired = std::exchange(retired_, object);
  if (header().hasReleased.exchange(1) == 0) uv::send(node_->wake);
  return true;
}

Object* Host::takeRetired() noexcept {
  const std::lock_guard lock(retiredMutex_);
  Object* const object = retired_;
  if (object) retired_ = object->nextRetired;
  if (!retired_) header().hasReleased = 0;
  return object;
}

bool Host::dispatchFromOtherStack() noexcept {
  bool threw = false;
  ownStack_.run([&] { threw = dispatch(); });
  return threw;
}

bool Host::takeException() noexcept {
  napi_value exception = nullptr;
  napi_valuetype type = napi_undefined;
  napi_get_and_clear_last_exception(env_, &exception);
  // Termination leaves no error object.
  return napi_typeof(env_, exception, &type) == napi_ok && type == napi_object;
}

bool Host::runAsCallback(const std::function<void()>& body) noexcept {
  if (isClosed()) return false;
  if (!ownStack_.isCurrent()) return ownStack_.run([&] { runAsCallback(body); });
  try {
    const Napi::HandleScope handles(env_);
    const Napi::CallbackScope callback(env_, node_->context);
    body();
  } catch (const std::exception&) {
    // The JavaScript side reports its own errors, so only a thread that is being terminated gets here.
  }
  return true;
}

void Host::onWake() noexcept {
  runAsCallback([this] {
    mailbox_.runBatch();
    if (!isClosed() && header().hasReleased) node_->collector.Call({});
  });
}

void Host::keepLoopAlive(bool keep) noexcept {
  if (node_) uv::setReferenced(node_->wake, keep);
}

void Host::trackPointers(Napi::Float64Array addresses) {
  node_->pointerTable = Napi::Persistent(addresses);
  node_->pointers = addresses.Data();
  node_->pointerCount = addresses.ElementLength();
}

void Host::close() noexcept {
  if (isClosed()) return;
  {
    const std::lock_guard lock(retiredMutex_);
    threadId_ = 0;
  }
  TlsSetValue(currentHostSlot, nullptr);
  mailbox_.close();
  partners_.abandonAll();
  while (Object* object = takeRetired()) object->destroy();
  for (const auto& hook : std::exchange(closeHooks_, {})) hook();
}

void Host::leaveApartment() noexcept {
  if (!apartment_) return;
  for (std::size_t index = 0; index < node_->pointerCount; ++index) {
    if (auto* pointer = pointerAt<IUnknown>(std::exchange(node_->pointers[index], 0))) pointer->Release();
  }
  apartment_.reset();
}

void Host::tearDown(napi_async_cleanup_hook_handle hook) noexcept {
  close();
  leaveApartment();
  node_->pump.reset();
  node_->loop.closeHandles([this, hook] {
    const std::shared_ptr<Host> self = std::move(node_->self);
    node_.reset();
    napi_remove_async_cleanup_hook(hook);
  });
}

}  // namespace tscom
