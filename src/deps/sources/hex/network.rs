//! How requests leave this machine: proxies, trusted certificates and time limits.

use std::fs;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use ipnet::IpNet;
use ureq::http::Uri;
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Proxy};

use super::error::RequestError;
use crate::platform::Environment;

const CONNECT_LIMIT: Duration = Duration::from_secs(10);
const SILENCE_LIMIT: Duration = Duration::from_secs(20);
const REQUEST_LIMIT: Duration = Duration::from_secs(600);

/// The error names the setting that is wrong.
pub fn agent(environment: &Environment, setting: &str, url: &str) -> Result<Agent, RequestError> {
    let uri = url.parse::<Uri>().ok().filter(|uri| uri.host().is_some());
    let uri = uri.filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
    let uri = uri.ok_or_else(|| {
        let forms = "an http:// or https:// URL, or a folder's full path";
        RequestError::Setting(format!("{setting} is not {forms}"))
    })?;
    #[allow(deprecated, reason = "signatures need ring, and the other provider is slow to build")]
    let cryptography = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(cryptography);
    let config = Agent::config_builder()
        .user_agent(format!("beamtalk/{}", crate::VERSION))
        .http_status_as_error(false)
        .proxy(proxy(environment, &uri)?)
        .tls_config(tls.root_certs(roots(environment, &uri)?).build())
        .timeout_connect(Some(CONNECT_LIMIT))
        .timeout_per_read(Some(SILENCE_LIMIT))
        .timeout_global(Some(REQUEST_LIMIT));
    Ok(config.build().into())
}

fn proxy(environment: &Environment, uri: &Uri) -> Result<Option<Proxy>, RequestError> {
    let setting = |name: &str| {
        let value = environment.variable(name).or(environment.variable(&name.to_uppercase()));
        value.map(|value| value.to_string_lossy().into_owned())
    };
    if is_exempt(uri, &setting("no_proxy").unwrap_or_default()) {
        return Ok(None);
    }
    let names = [format!("{}_proxy", uri.scheme_str().unwrap_or_default()), "all_proxy".to_owned()];
    let chosen = names.iter().find_map(|name| Some((name, setting(name)?)));
    // The value may hold a password, so it is not repeated.
    let parse = |(name, url): (_, String)| {
        Proxy::new(&url).map_err(|_| RequestError::Setting(format!("{name} is not a URL")))
    };
    chosen.map(parse).transpose()
}

/// As in curl: `*`, or a list of address ranges and of hosts, with their subdomains and any port.
fn is_exempt(uri: &Uri, no_proxy: &str) -> bool {
    let host = uri.host().unwrap_or_default().to_lowercase();
    let port = uri.port_u16().unwrap_or(if uri.scheme_str() == Some("http") { 80 } else { 443 });
    let spellings = [format!(".{}", host.trim_matches(['[', ']'])), format!(".{host}:{port}")];
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>().ok();
    no_proxy.to_lowercase().split([',', ' ']).filter(|entry| !entry.is_empty()).any(|entry| {
        let suffix = format!(".{}", entry.trim_start_matches(['*', '.']));
        let names_it = |spelling: &String| match address {
            Some(_) => *spelling == suffix,
            None => spelling.ends_with(&suffix),
        };
        let range = entry.parse::<IpNet>().ok();
        entry == "*"
            || range.zip(address).is_some_and(|(range, address)| range.contains(&address))
            || spellings.iter().any(names_it)
    })
}

fn roots(environment: &Environment, uri: &Uri) -> Result<RootCerts, RequestError> {
    if uri.scheme_str() != Some("https") {
        return Ok(RootCerts::WebPki);
    }
    let mut names = ["HEX_CACERTS_PATH", "SSL_CERT_FILE"].into_iter();
    if let Some((name, path)) = names.find_map(|name| Some((name, environment.path(name)?))) {
        let shown = format!("{name} ({})", path.display());
        let text = fs::read(&path).map_err(|cause| {
            RequestError::Certificate(format!("{shown} cannot be read: {cause}"))
        })?;
        let certificate = |item| if let PemItem::Certificate(it) = item { Some(it) } else { None };
        let certificates: Vec<_> =
            parse_pem(&text).map_while(Result::ok).filter_map(certificate).collect();
        if certificates.is_empty() {
            return Err(RequestError::Certificate(format!("{shown} holds no PEM certificate")));
        }
        return Ok(RootCerts::new_with_certs(&certificates));
    }
    let system = rustls_native_certs::load_native_certs().certs;
    let system: Vec<_> = system.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    Ok(if system.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&system) })
}
