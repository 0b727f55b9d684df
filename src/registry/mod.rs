//! The registries that a release is published to, behind one trait.

mod cargo;
mod command;
mod interface;
pub mod npm;
mod order;
mod pypi;
mod settings;
pub mod step_id;
mod toml_file;

pub use interface::{Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload};
pub use order::in_dependency_order;
pub use settings::{PublishSettings, Target};

/// The registry that one of the `[[publish]]` `tables` names. Sends nothing.
pub fn open<'a>(target: &'a Target, tables: &[PublishSettings], context: Context<'a>) -> Box<dyn Registry + 'a> {
    match target {
        Target::Npm { path, registry } => {
            let may_get_private =
                tables.iter().any(|it| matches!(it.target, Target::Command { .. } | Target::Npm { path: Some(_), .. }));
            Box::new(npm::NpmRegistry::new(path.as_deref(), registry.as_deref(), may_get_private, context))
        }
        Target::Cargo { registry } => Box::new(cargo::CargoRegistry::new(registry.as_deref(), context)),
        Target::Pypi { registry } => Box::new(pypi::PypiRegistry::new(registry.as_deref(), context)),
        Target::Command { command, done_if } => {
            Box::new(command::CommandRegistry { command, done_if: done_if.as_deref(), shell: context.shell })
        }
    }
}
