//! Redirects, links and proxies: the token reaches its forge, and nothing else.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use predicates::str::contains;

use crate::support::Run;
use crate::support::forge::{Fault, Hosted, Kind, Release, Response, Server, When};

/// Another server, and the number of requests that it got.
fn bystander() -> (Server, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    let server = Server::start(move |_| {
        counter.fetch_add(1, Ordering::SeqCst);
        Some(Response::error(404, "Not Found"))
    });
    (server, count)
}

/// The URL of a proxy that makes tunnels to `target` alone, and the number of tunnels.
fn proxy_to(target: String) -> (String, Arc<AtomicUsize>) {
    let (listener, count) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicUsize::new(0)));
    let (url, counter) = (format!("http://{}", listener.local_addr().unwrap()), Arc::clone(&count));
    thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let head: Vec<_> =
                BufReader::new(&client).lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
            assert!(head[0].starts_with(&format!("CONNECT {target} ")), "{head:?}");
            counter.fetch_add(1, Ordering::SeqCst);
            let server = TcpStream::connect(&target).unwrap();
            client.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            for (mut from, mut to) in [(client.try_clone().unwrap(), server.try_clone().unwrap()), (server, client)] {
                thread::spawn(move || (io::copy(&mut from, &mut to), to.shutdown(Shutdown::Write)));
            }
        }
    });
    (url, count)
}

fn redirect(status: u16, location: String) -> Fault {
    Fault::Reply(Response::text(status, "").with("Location", location))
}

#[test]
fn a_redirect_to_another_server_is_refused() {
    for kind in Kind::ALL {
        let (hosted, (other, visits)) = (Hosted::new(kind), bystander());
        hosted.land("fix: a");
        for (method, status) in [("GET", 302), ("POST", 307)] {
            hosted.forge.fail(When::Once(method, ""), redirect(status, format!("{}/x", other.url())));
            hosted
                .propose()
                .code(2)
                .stderr(contains(format!("is redirected to {}", other.url())))
                .stderr(contains("`api-url`"));
        }
        assert_eq!(visits.load(Ordering::SeqCst), 0);
    }
}

#[test]
fn a_renamed_repository_is_followed_with_method_body_and_token() {
    let hosted = Hosted::new(Kind::Github);
    hosted.land("fix: a");
    hosted.repo.config(&hosted.forge.config().replace("acme/widget", "former/name"));
    let present = format!("{}/repos/acme/widget", hosted.forge.api_url());
    hosted.forge.fail(When::Nth(1), redirect(301, present.clone()));
    hosted
        .forge
        .fail(When::Always("GET", "former/name/pulls"), redirect(301, "/api/v3/repos/acme/widget/pulls".to_owned()));
    hosted.forge.fail(When::Always("POST", "former/name/pulls"), redirect(307, format!("{present}/pulls")));
    hosted.propose().success();
    assert_eq!(hosted.pull(1).title, "chore(release): 1.0.1");
    assert!(hosted.forge.requests().iter().any(|request| request.parameter("head") == Some("acme:relx/release/main")));
}

#[test]
fn a_redirect_that_never_ends_is_given_up() {
    let hosted = Hosted::new(Kind::Gitea);
    hosted.forge.fail(When::From(1), redirect(302, "/again".to_owned()));
    hosted.propose().code(2).stderr(contains("redirected more than 5 times"));
}

#[test]
fn the_next_page_is_asked_of_the_forge_whatever_host_its_links_name() {
    let (hosted, (other, visits)) = (Hosted::new(Kind::Github), bystander());
    hosted.land("fix: a");
    hosted.forge.state().link_origin = other.url();
    let tags = std::iter::once("v1.0.1".to_owned()).chain((0..250).map(|number| format!("nightly-{number}")));
    for tag in tags {
        hosted.forge.state().add_release(Release { tag, draft: true, ..Release::default() });
    }
    hosted.publish().success();
    let releases = hosted.forge.releases();
    assert_eq!((releases.len(), releases[0].draft, visits.load(Ordering::SeqCst)), (251, false, 0));
}

#[test]
fn a_web_page_in_place_of_the_api_is_explained() {
    let hosted = Hosted::new(Kind::Gitlab);
    hosted.forge.fail(When::From(1), Fault::Reply(Response::text(200, "<html>Sign in</html>")));
    hosted.propose().code(2).stderr(contains("is not JSON")).stderr(contains("the root of the API"));
}

#[test]
fn a_proxy_is_used_unless_no_proxy_names_the_forge() {
    let hosted = Hosted::new(Kind::Gitea);
    let (proxy, tunnels) = proxy_to(hosted.forge.api_url().split('/').nth(2).unwrap().to_owned());
    let run = |variables: &[(&str, &str)]| {
        hosted.forge.command(&hosted.repo).arg("release-pr").envs(variables.iter().copied()).run().success();
        tunnels.swap(0, Ordering::SeqCst) > 0
    };
    assert!(run(&[("HTTP_PROXY", &proxy)]));
    assert!(run(&[("all_proxy", &proxy), ("NO_PROXY", "localhost")]));
    assert!(!run(&[("http_proxy", &proxy), ("no_proxy", "localhost, 127.0.0.0/8")]));
    assert!(!run(&[("HTTPS_PROXY", &proxy)]));
}
