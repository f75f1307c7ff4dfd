//! The options that several methods share. They differ only in their defaults.

use crate::append_only::Full;
use crate::phrase::MIN_WIDTH;
use presskit_core::setting::{Choice, Number};

/// The option `bits`, the greatest width of a code. A code is a symbol, and symbols have at most 16 bits.
pub(crate) const fn bits(default: u64) -> Number<u32> {
    Number::new("bits", MIN_WIDTH as u64, 16, default)
}

/// The option `full`, which says what happens once the dictionary is full.
pub(crate) const fn full(default: &str) -> Choice<Full> {
    Choice::new(
        "full",
        &["clear", "freeze", "watch"],
        &[Full::Clear, Full::Freeze, Full::Watch],
        default,
    )
}

/// Gives an options struct its `Default`, and the constant and the setter of `bits` and perhaps `full`, with
/// these defaults. After `and` may come a field of the method's own, and the constant that describes it.
macro_rules! impl_options {
    ($options:ident, bits = $bits:literal $(, full = $full:literal)? $(, and $own:ident = $setting:ident)?) => {
        impl Default for $options {
            fn default() -> Self {
                Self {
                    bits: Self::BITS.default_value(),
                    $(full: const { $crate::settings::full($full).default_value() },)?
                    $($own: Self::$setting.default_value(),)?
                }
            }
        }

        impl $options {
            /// The range and default of [`bits`](Self::bits).
            pub const BITS: presskit_core::setting::Number<u32> = $crate::settings::bits($bits);

            /// The dictionary holds 2^`bits` phrases. See [`BITS`](Self::BITS).
            #[must_use]
            pub fn bits(mut self, bits: u32) -> Self {
                self.bits = bits;
                self
            }

            $(
                /// The values and default of [`full`](Self::full).
                pub const FULL: presskit_core::setting::Choice<$crate::Full> = $crate::settings::full($full);

                /// What to do when the dictionary is full. See [`FULL`](Self::FULL).
                #[must_use]
                pub fn full(mut self, full: $crate::Full) -> Self {
                    self.full = full;
                    self
                }
            )?
        }
    };
}

pub(crate) use impl_options;
