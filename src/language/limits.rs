//! Bounds on what a source file may hold. They keep the compiler's stack and the VM's own limits safe.

/// Brackets, assignments and returns inside one another.
pub const NESTING: usize = 256;
/// Messages in one chain, such as `a + b + c …`.
pub const CHAIN: u32 = 10_000;
/// Characters in a name. The VM's atoms hold 255, and generated names add to the user's.
pub const NAME: usize = 200;
/// Characters in a symbol: the VM's limit for an atom.
pub const SYMBOL: usize = 255;
/// Bytes in an atom that a module holds, before OTP 28. A longer symbol is made when it is used.
pub const ATOM_BYTES: usize = 255;
/// Parameters of a method or block. The VM allows 255, and closures need some for what they capture.
pub const PARAMETERS: usize = 200;
/// Digits in a number.
pub const DIGITS: usize = 10_000;
/// Syntax errors after which a file is given up.
pub const SYNTAX_ERRORS: usize = 100;
/// Variables in sight at one place. A function of the VM holds 1,024 values at once.
pub const VARIABLES: usize = 1000;
/// Bytes of stack that the compiler needs for the deepest code that these limits allow.
pub const STACK_SIZE: usize = 64 << 20;
