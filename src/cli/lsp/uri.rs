//! Paths as `file:` URIs, and back. Both are pure, so that Windows's are tested everywhere.

use lsp_types::Uri;

/// `None` for a document that is no file, such as a new one.
pub(super) fn to_path(uri: &Uri, is_windows: bool) -> Option<String> {
    uri.scheme().filter(|scheme| scheme.as_str().eq_ignore_ascii_case("file"))?;
    let path = uri.path().as_estr().decode().into_string().ok()?;
    let host = uri.authority().map(|host| host.as_str()).filter(|host| !["", "localhost"].contains(host));
    match (host, path.as_bytes()) {
        (None, _) if !is_windows => Some(path.into()),
        (Some(_), _) if !is_windows => None,
        (Some(host), _) => Some(format!("//{host}{path}").replace('/', "\\")),
        (None, [b'/', drive, b':', ..]) => {
            Some(format!("{}{}", char::from(drive.to_ascii_uppercase()), path[2..].replace('/', "\\")))
        }
        (None, _) => Some(path.replace('/', "\\")),
    }
}

/// The path must be absolute.
pub(super) fn from_path(path: &str, is_windows: bool) -> Option<Uri> {
    let path = if is_windows { without_verbatim(path).replace('\\', "/") } else { path.into() };
    let start = match path.as_bytes() {
        [b'/', b'/', ..] if is_windows => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", encode(&path, b"/-._~:")).parse().ok()
}

/// An editor's URI as a valid one. Helix and Zed leave brackets and letters outside ASCII as they are.
pub(super) fn escaped(uri: &str) -> String {
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let uri = if uri.split('%').skip(1).all(is_escape) { uri.into() } else { uri.replace('%', "%25") };
    encode(&uri, b"/-._~:%?#@!$&'()*+,;=")
}

/// Percent-encodes all but letters, digits and the bytes to keep.
fn encode(text: &str, kept: &[u8]) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || kept.contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}

/// Windows's canonical paths start with `\\?\`, which editors do not know.
pub(super) fn without_verbatim(path: &str) -> String {
    match path.strip_prefix(r"\\?\UNC\") {
        Some(share) => format!(r"\\{share}"),
        None => path.strip_prefix(r"\\?\").unwrap_or(path).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(uri: &str, is_windows: bool) -> Option<String> {
        to_path(&uri.parse().unwrap(), is_windows)
    }

    #[test]
    fn a_path_and_its_uri_give_each_other() {
        for (file, uri, is_windows) in [
            (r"/week 1/λ#\%.lam", "file:///week%201/%CE%BB%23%5C%25.lam", false),
            (r"C:\week 1\a.lam", "file:///C:/week%201/a.lam", true),
            (r"\\server\share\a.lam", "file://server/share/a.lam", true),
        ] {
            assert_eq!(from_path(file, is_windows).unwrap().as_str(), uri);
            assert_eq!(path(uri, is_windows).unwrap(), file);
        }
    }

    #[test]
    fn other_spellings_are_understood() {
        assert_eq!(path("file:///c%3A/a.lam", true).unwrap(), r"C:\a.lam");
        assert_eq!(path("file://localhost/a.lam", false).unwrap(), "/a.lam");
        assert_eq!(path(&escaped("file:///[é]%20^/a.lam"), false).unwrap(), "/[é] ^/a.lam");
        assert_eq!(path(&escaped("file:///100%/a.lam"), false).unwrap(), "/100%/a.lam");
        assert_eq!(path("untitled:Untitled-1", false), None);
        assert_eq!(from_path(r"\\?\C:\a.lam", true).unwrap().as_str(), "file:///C:/a.lam");
        assert_eq!(from_path(r"\\?\UNC\server\share\a", true).unwrap().as_str(), "file://server/share/a");
    }
}
