#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "dht/overlay/overlay.h"
#include "dht/result.h"

namespace trihop::dht {

/// A setting of one overlay. `dimensions` of `can` is the flag --can-dimensions.
struct OverlayOption {
  std::string_view name;
  std::string_view default_value;
  std::string_view help;

  /// The words that it accepts, as "one|other"; if empty, it is a number from `least` to `most`.
  std::string_view choices;
  double least = 0;
  double most = 0;

  /// The value in settings that have passed check_settings().
  std::string_view word(const OverlaySettings& settings) const;
  double number(const OverlaySettings& settings) const;
};

struct OverlayKind {
  std::string_view name;
  std::span<const OverlayOption> options;
  std::unique_ptr<Overlay> (*make)(OverlayContext context);
};

std::span<const OverlayKind> overlay_kinds();

/// More copies than this only slow writes down.
constexpr std::uint32_t max_replicas = 9;

Result<> check_settings(const OverlaySettings& settings);

/// The settings must have passed check_settings().
std::unique_ptr<Overlay> make_overlay(OverlayContext context);

}  // namespace trihop::dht
