//! Reading `.relx.toml`.

use crate::support::Repo;

#[test]
fn an_unknown_table_is_shown_at_its_place_with_the_nearest_name() {
    let repo = Repo::new();
    repo.config("# ours\n[comit]\n");
    repo.within("deep/down")
        .relx(&["config"])
        .exits(2)
        .says("unknown key `comit`")
        .says(".relx.toml:2:2")
        .says("did you mean `commit`?");
}
