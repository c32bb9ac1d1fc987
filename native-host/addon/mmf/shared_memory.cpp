#include "addon/mmf/shared_memory.h"

#include "addon/mmf/claim.h"
#include "addon/mmf/js_arguments.h"
#include "core/mmf/com/marshal_record.h"
#include "core/mmf/com/objects.h"

namespace tscom::mmf {
namespace {

using Napi::CallbackInfo;

/// A region as JavaScript sees it: `NativeRegion` in framework/features/mmf/native.ts.
class JsRegion : public Napi::ObjectWrap<JsRegion> {
  using Value = Napi::Value;  // Hides the member function of that name.

 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Region",
                       {
                           member<&JsRegion::describe>("describe"),
                           member<&JsRegion::close>("close"),
                           member<&JsRegion::flush>("flush"),
                           member<&JsRegion::read>("read"),
                           member<&JsRegion::write>("write"),
                           member<&JsRegion::lock>("lock"),
                           member<&JsRegion::tryLock>("tryLock"),
                           member<&JsRegion::startWaiting>("startWaiting"),
                           member<&JsRegion::poll>("poll"),
                           member<&JsRegion::stopWaiting>("stopWaiting"),
                           member<&JsRegion::unlock>("unlock"),
                           member<&JsRegion::publish>("publish"),
                           member<&JsRegion::commitFrame>("commitFrame"),
                           member<&JsRegion::latest>("latest"),
                           member<&JsRegion::receive>("receive"),
                           member<&JsRegion::subscribe>("subscribe"),
                           member<&JsRegion::unsubscribe>("unsubscribe"),
                           member<&JsRegion::createComObject>("createComObject"),
                       });
  }

  explicit JsRegion(const CallbackInfo& info)
      : ObjectWrap(info), makeError_(Napi::Persistent(info[2].As<Napi::Function>())), lender_(info[1].ToBoolean()) {
    translating(info.Env(), [&] {
      bool lossless = false;
      region_ =
          info[0].IsBigInt()
              ? openRecorded(recordOf(reinterpret_cast<IUnknown*>(info[0].As<Napi::BigInt>().Uint64Value(&lossless))))
              : std::make_shared<Region>(optionsOf(info[0].As<Napi::Object>()));
      return Value();
    });
  }

 private:
  template <typename Body>
  Value translating(Napi::Env env, Body body) {
    const auto raise = [&](HRESULT code, const std::wstring& description) {
      return Napi::Error(env, makeError_.Call({jsCount(env, static_cast<uint32_t>(code)), jsText(env, description)}));
    };
    try {
      return body();
    } catch (const Error& error) {
      throw raise(error.code(), error.description());
    } catch (const std::bad_alloc&) {
      throw raise(E_OUTOFMEMORY, L"Out of memory");
    }
  }

  template <Value (JsRegion::*Method)(const CallbackInfo&)>
  Value whenOpen(const CallbackInfo& info) {
    return translating(info.Env(), [&] {
      if (!region_) throw Error(kClosed, L"The shared memory is closed");
      return (this->*Method)(info);
    });
  }

  template <Value (JsRegion::*Method)(const CallbackInfo&)>
  static PropertyDescriptor member(const char* name) {
    return InstanceMethod<&JsRegion::whenOpen<Method>>(name);
  }

  Value describe(const CallbackInfo& info) {
    const Napi::Env env = info.Env();
    const Options& options = region_->options();
    const auto facts = Napi::Object::New(env);
    facts.Set("name", jsText(env, options.name));
    facts.Set("layout", jsText(env, nameOf(options.layout)));
    facts.Set("readonly", options.readOnly);
    facts.Set("created", region_->created());
    facts.Set("frameChannel", options.frameChannel);
    facts.Set("timeoutMs", jsCount(env, options.timeoutMs));
    facts.Set("size", jsCount(env, options.frameChannel ? region_->frames().capacity() : region_->size()));
    return facts;
  }

  Value close(const CallbackInfo& info) {
    unsubscribe(info);
    lender_.close();
    claims_.clear();
    region_.reset();
    return {};
  }

  Value flush(const CallbackInfo&) {
    region_->flush();
    return {};
  }

  Value read(const CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), region_->read(countOf(info[0]), bytesOf(info[1]), timeoutOf(info[2])));
  }

  Value write(const CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), region_->write(countOf(info[0]), bytesOf(info[1]), timeoutOf(info[2])));
  }

  std::unique_ptr<Claim> newClaim(const CallbackInfo& info) {
    return std::make_unique<Claim>(*region_, info[1].ToBoolean() ? Mode::Write : Mode::Read);
  }

  Claims::iterator claimOf(const CallbackInfo& info) {
    const auto found = claims_.find(countOf(info[0]));
    if (found == claims_.end()) throw Error(kIllegalCall, L"The lock is not held");
    return found;
  }

  /// Hands a hold that was just granted to JavaScript.
  Value grant(const CallbackInfo& info, std::unique_ptr<Claim> claim) {
    claim->held = true;
    claim->stopWaiting();
    if (region_->options().frameChannel) claim->hold.bytes = region_->frames().begin();
    const auto granted = Napi::Object::New(info.Env());
    granted.Set("torn", claim->hold.torn);
    granted.Set("buffer", lender_.lend(info.Env(), *region_, claim->hold, claim->loan));
    claim->outcome = Outcome::Torn;
    claims_[countOf(info[0])] = std::move(claim);
    return granted;
  }

  Value lock(const CallbackInfo& info) {
    std::unique_ptr<Claim> claim = newClaim(info);
    region_->acquire(claim->hold, timeoutOf(info[2]));
    return grant(info, std::move(claim));
  }

  Value tryLock(const CallbackInfo& info) {
    std::unique_ptr<Claim> claim = newClaim(info);
    return region_->tryAcquire(claim->hold) ? grant(info, std::move(claim)) : Value();
  }

  Value startWaiting(const CallbackInfo& info) {
    std::unique_ptr<Claim> claim = newClaim(info);
    if (claim->lock.tryAcquire(claim->hold)) return grant(info, std::move(claim));
    claim->waiter = claim->lock.wait(claim->hold.mode, false);
    claims_[countOf(info[0])] = std::move(claim);
    return {};
  }

  Value poll(const CallbackInfo& info) {
    const auto found = claimOf(info);
    Claim& claim = *found->second;
    if (!claim.waiter) throw Error(kIllegalCall, L"The lock is already held");
    const bool lastTry = !info[2].IsUndefined();
    if (claim.waiter->poll(claim.hold, lastTry)) return grant(info, std::move(claims_.extract(found).mapped()));
    if (lastTry) throw region_->timeoutError(claim.hold.mode, timeoutOf(info[2]));
    const HANDLE event = claim.waiter->event();
    if (event && !claim.watcher) claim.watcher.emplace(event, info[1].As<Napi::Function>());
    return jsCount(info.Env(), claim.waiter->nextPauseMs());
  }

  Value stopWaiting(const CallbackInfo& info) {
    claims_.erase(countOf(info[0]));
    return {};
  }

  /// Takes the buffer back. The lock is released when the claim goes.
  std::unique_ptr<Claim> takeBack(const CallbackInfo& info) {
    std::unique_ptr<Claim> claim = std::move(claims_.extract(claimOf(info)).mapped());
    switch (lender_.takeBack(claim->loan, info[1].As<Napi::ArrayBuffer>())) {
      case BufferLender::Misuse::WroteToReadOnly:
        throw Error(E_ACCESSDENIED, inQuotes(region_->options().name) +
                                        L" is open read-only, but its view was written to; the memory is unchanged");
      case BufferLender::Misuse::LostCopy:
        throw Error(kIllegalCall, L"The buffer of a write lock was transferred, so its contents could not be stored");
      default:
        return claim;
    }
  }

  Value unlock(const CallbackInfo& info) {
    takeBack(info)->outcome = info[2].ToBoolean() ? Outcome::Whole : Outcome::Torn;
    return {};
  }

  FrameRing& frames() {
    if (!region_->options().frameChannel) throw Error(kIllegalCall, L"The memory is not a frame channel");
    return region_->frames();
  }

  Value publish(const CallbackInfo& info) {
    frames();
    return jsCount(info.Env(), region_->publish(bytesOf(info[0]), timeoutOf(info[1])));
  }

  Value commitFrame(const CallbackInfo& info) {
    const std::unique_ptr<Claim> claim = takeBack(info);
    claim->outcome = Outcome::Whole;
    return jsCount(info.Env(), frames().commit(countOf(info[2])));
  }

  Value latest(const CallbackInfo& info) { return jsCount(info.Env(), frames().latest()); }

  Value receive(const CallbackInfo& info) {
    const Napi::Env env = info.Env();
    Value target = info[2];
    if (!interrupt_) interrupt_.emplace();
    const std::optional<FrameReceipt> receipt = frames().receive(
        countOf(info[0]),
        [&](size_t length) {
          if (info[2].IsUndefined()) target = Napi::Uint8Array::New(env, length, allocateBuffer(env, length), 0);
          return bytesOf(target);
        },
        timeoutOf(info[1]), *interrupt_);
    if (!receipt) return {};
    const auto frame = Napi::Object::New(env);
    frame.Set("target", target);
    frame.Set("length", jsCount(env, receipt->length));
    frame.Set("sequence", jsCount(env, receipt->sequence));
    frame.Set("missed", jsCount(env, receipt->missed));
    return frame;
  }

  Value subscribe(const CallbackInfo& info) {
    unsubscribe(info);
    if (const HANDLE event = subscription_.emplace(frames()).event()) {
      frameWatcher_.emplace(event, info[0].As<Napi::Function>());
      return {};
    }
    return jsCount(info.Env(), subscription_->pauseMs());
  }

  Value unsubscribe(const CallbackInfo&) {
    frameWatcher_.reset();
    subscription_.reset();
    return {};
  }

  Value createComObject(const CallbackInfo& info) {
    Contents contents;
    if (!info[0].IsUndefined()) contents.fileName = textOf(info[0]);
    if (!info[1].IsUndefined()) contents.length = countOf(info[1]);
    ComPtr<IUnknown> object =
        region_->options().frameChannel ? createFrameChannel(region_) : createSharedMemory(region_, contents);
    return Napi::BigInt::New(info.Env(), static_cast<uint64_t>(reinterpret_cast<uintptr_t>(object.Detach())));
  }

  // Destroyed from the bottom up, which also serves a worker that is terminated while it holds the lock.
  Napi::FunctionReference makeError_;
  std::shared_ptr<Region> region_;
  Claims claims_;
  BufferLender lender_;
  std::optional<Interrupt> interrupt_;
  std::optional<FrameRing::Subscription> subscription_;
  std::optional<EventWatcher> frameWatcher_;
};

}  // namespace
}  // namespace tscom::mmf

void tscom::exportSharedMemory(Napi::Env env, Napi::Object exports) {
  const auto mmf = Napi::Object::New(env);
  mmf.Set("Region", mmf::JsRegion::define(env));
  exports.Set("mmf", mmf);
}
