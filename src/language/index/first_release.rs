//! The names that the standard library had in the first release.
//!
//! A package may have taken any other before the library did. So a later name loses to every
//! package's, and a name that is added to the library needs no entry here.

const NAMES: &str = "\
    Actor Announcement Announcer Array AtomicCounter BEAMError Bag BeamtalkInterface Behaviour \
    Binary Block Boolean Character Class Collection Console DateTime Dictionary Digest Duration \
    DynamicSupervisor Erlang ErlangModule Error Ets Exception ExitError False File FileHandle \
    Float InstantiationError Integer Interval Json JsonRepresentable List Logger Metaclass \
    Number OS Object Package Parallel Pid Port Printable Program ProtoObject Protocol Queue \
    Random ReactiveSubprocess Reference Regex RestartStrategy Result RetryPolicy RuntimeError \
    Server Set StackFrame Stream String Subprocess Subscription SubscriptionNode SupervisionSpec \
    SupervisionStrategy Supervisor Symbol System TestCase TestResult TestRunner ThrowError Time \
    Timeout TimeoutProxy Timer TranscriptStream True Tuple TypeError UndefinedObject Uuid Value";

pub fn has(name: &str) -> bool {
    NAMES.split(' ').any(|it| it == name)
}
