//! Gets files from the repository, with a bounded number of tries.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::sync::OnceLock;
use std::time::Duration;
use std::{fs, thread};

use ureq::Agent;

use super::error::RequestError;
use super::network;
use crate::platform::Environment;
use crate::project::{FetchContext, without_credentials};

const HEXPM: &str = "https://repo.hex.pm";
const HEXPM_BUILDS: &str = "https://builds.hex.pm";
const MIRROR_SETTINGS: [&str; 3] = ["HEX_MIRROR_URL", "HEX_MIRROR", "HEX_CDN"];
const BUILDS_SETTING: &str = "HEX_BUILDS_URL";
const PAUSES_BETWEEN_TRIES: [Duration; 2] =
    [Duration::from_millis(200), Duration::from_millis(800)];

pub enum Answer {
    Body { bytes: Vec<u8>, etag: Option<String> },
    Unchanged,
    Missing,
}

pub struct Repository<'a> {
    environment: &'a Environment,
    /// The flag or variable that forbids requests, if one does.
    offline_setting: Option<&'static str>,
    /// The variable that gave `url`.
    setting: &'static str,
    url: String,
    agent: OnceLock<Result<Agent, RequestError>>,
    /// Set once the server is unreachable, so that later requests fail at once.
    outage: OnceLock<RequestError>,
}

impl<'a> Repository<'a> {
    pub fn new(context: &FetchContext<'a>) -> Self {
        Self::at(context, &MIRROR_SETTINGS, ("HEX_MIRROR", HEXPM))
    }

    /// Where Hex keeps programs, such as rebar3. A mirror serves those too.
    pub fn of_builds(context: &FetchContext<'a>) -> Self {
        let settings = [&[BUILDS_SETTING], &MIRROR_SETTINGS[..]].concat();
        Self::at(context, &settings, (BUILDS_SETTING, HEXPM_BUILDS))
    }

    fn at(
        context: &FetchContext<'a>,
        settings: &[&'static str],
        default: (&'static str, &str),
    ) -> Self {
        let given = |&name| Some((name, context.environment.variable(name)?.to_string_lossy()));
        let (setting, url) =
            settings.iter().find_map(given).unwrap_or((default.0, default.1.into()));
        let url = url.trim().trim_end_matches('/').to_owned();
        let is_on = |value: &OsStr| value == "1" || value.eq_ignore_ascii_case("true");
        let offline_setting = match context.environment.variable("HEX_OFFLINE") {
            _ if context.offline => Some("--offline"),
            value => value.is_some_and(is_on).then_some("HEX_OFFLINE"),
        };
        Self {
            environment: context.environment,
            offline_setting,
            setting,
            url,
            agent: OnceLock::new(),
            outage: OnceLock::new(),
        }
    }

    pub fn shown(&self) -> String {
        without_credentials(&self.url)
    }

    pub fn is_offline(&self) -> bool {
        self.offline_setting.is_some()
    }

    /// Whether only the cache can answer.
    pub fn is_unreachable(&self) -> bool {
        self.is_offline() || self.outage.get().is_some()
    }

    /// `limit` is the most bytes to accept.
    pub fn get(&self, path: &str, etag: Option<&str>, limit: u64) -> Result<Answer, RequestError> {
        if let Some(setting) = self.offline_setting {
            return Err(RequestError::Offline(setting));
        }
        let url = format!("{}/{path}", self.url);
        if let Some(file) = url.strip_prefix("file://").or(url.starts_with('/').then_some(&url)) {
            return match fs::read(file) {
                Ok(bytes) => Ok(Answer::Body { bytes, etag: None }),
                Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Answer::Missing),
                Err(cause) => Err(RequestError::Transfer(cause.to_string())),
            };
        }
        let agent =
            self.agent.get_or_init(|| network::agent(self.environment, self.setting, &self.url));
        let agent = agent.as_ref().map_err(Clone::clone)?;
        let mut pauses = PAUSES_BETWEEN_TRIES.into_iter();
        loop {
            if let Some(cause) = self.outage.get() {
                return Err(cause.clone());
            }
            let failure = match request(agent, &url, etag, limit) {
                Ok(answer) => return Ok(answer),
                Err(failure) => failure,
            };
            match pauses.next().filter(|_| is_transient(&failure)) {
                Some(pause) => thread::sleep(pause),
                None => {
                    let cause = self.request_error(agent, &failure);
                    if is_outage(&failure) {
                        let _ = self.outage.set(cause.clone());
                    }
                    return Err(cause);
                }
            }
        }
    }

    fn request_error(&self, agent: &Agent, failure: &ureq::Error) -> RequestError {
        let mut cause = describe(failure).replace(&self.url, &self.shown());
        if let Some(proxy) = agent.config().proxy() {
            cause += &format!(", through the proxy {}:{}", proxy.host(), proxy.port());
        }
        match is_refused_certificate(failure) {
            true => RequestError::Certificate(cause),
            false => RequestError::Transfer(cause),
        }
    }
}

fn request(
    agent: &Agent,
    url: &str,
    etag: Option<&str>,
    limit: u64,
) -> Result<Answer, ureq::Error> {
    let request =
        etag.into_iter().fold(agent.get(url), |get, etag| get.header("If-None-Match", etag));
    let mut response = request.call()?;
    match response.status().as_u16() {
        200 => {
            let etag = response.headers().get("ETag").and_then(|value| value.to_str().ok());
            let etag = etag.map(str::to_owned);
            let bytes = response.body_mut().with_config().limit(limit + 1).read_to_vec()?;
            Ok(Answer::Body { bytes, etag })
        }
        304 => Ok(Answer::Unchanged),
        // hex.pm's storage answers 403 for what it does not have.
        403 | 404 => Ok(Answer::Missing),
        status => Err(ureq::Error::StatusCode(status)),
    }
}

fn is_transient(failure: &ureq::Error) -> bool {
    use ureq::Error::{ConnectionFailed, HostNotFound, Io, Protocol, StatusCode, Timeout};
    match failure {
        StatusCode(status) => matches!(status, 408 | 429 | 500..),
        // A refused certificate arrives as invalid data.
        Io(cause) => cause.kind() != ErrorKind::InvalidData,
        other => matches!(other, Timeout(_) | ConnectionFailed | HostNotFound | Protocol(_)),
    }
}

fn is_refused_certificate(failure: &ureq::Error) -> bool {
    let tls = match failure {
        ureq::Error::Rustls(cause) => Some(cause),
        ureq::Error::Io(cause) => cause.get_ref().and_then(|inner| inner.downcast_ref()),
        _ => None,
    };
    matches!(tls, Some(rustls::Error::InvalidCertificate(_)))
}

fn is_outage(failure: &ureq::Error) -> bool {
    is_transient(failure) && !matches!(failure, ureq::Error::StatusCode(_))
}

fn describe(failure: &ureq::Error) -> String {
    match failure {
        ureq::Error::StatusCode(status) => format!("the server answered with status {status}"),
        ureq::Error::Timeout(_) => "the request timed out".to_owned(),
        ureq::Error::BodyExceedsLimit(limit) => {
            format!("it is over the limit of {} MB", limit >> 20)
        }
        ureq::Error::Io(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
