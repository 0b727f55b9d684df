//! Lists that come a page at a time.

use serde::de::DeserializeOwned;

use super::{Api, Call, Reply};
use crate::report::{Error, Result};

/// Stops a server that always promises one more.
const MOST_PAGES: usize = 1000;

impl Api<'_> {
    /// The first item of a list that is `wanted`. A list that does not exist holds nothing.
    ///
    /// Pages are asked for by number. A `Link` header only says that there is another: its URL may name
    /// a host that must not see the token, as it does when a forge behind a proxy misreads its own address.
    pub fn find<T: DeserializeOwned>(&self, list: &Call, mut wanted: impl FnMut(&T) -> bool) -> Result<Option<T>> {
        let (size_name, size) = self.site.profile().page_size;
        let mut seen = 0;
        for page in 1..=MOST_PAGES {
            let reply = self.send(&list.clone().query(size_name, size).query("page", &page.to_string()))?;
            if reply.status == 404 && page == 1 {
                return Ok(None);
            }
            let reply = self.accept(reply)?;
            let items: Vec<T> = reply.json()?;
            seen += items.len() as u64;
            let is_last = items.is_empty() || !promises_more(&reply, seen);
            let found = items.into_iter().find(&mut wanted);
            if found.is_some() || is_last {
                return Ok(found);
            }
        }
        Err(Error::new(format!("{list} has more than {MOST_PAGES} pages, which is the limit")))
    }

    /// A whole list.
    pub fn list<T: DeserializeOwned + Clone>(&self, list: &Call) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.find(list, |item: &T| {
            items.push(item.clone());
            false
        })?;
        Ok(items)
    }
}

fn promises_more(reply: &Reply, seen: u64) -> bool {
    let mut links = reply.headers.get_all("link").iter().filter_map(|value| value.to_str().ok());
    links.any(|link| link.contains("rel=\"next\"") || link.contains("rel=next"))
        || reply.number("x-next-page").is_some()
        || reply.number("x-total-count").is_some_and(|total| seen < total)
}
