"""Hydra's ${KEY}, resolved once the overrides are in."""

from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from factorcount.errors import InputError
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.checks import listed

_OF_MODELS = ("model", "model_settings")
_SHELL_LINES = ("prologue", "directives")  # in these, ${HOME} is the shell's


def resolve_run(settings: Keys) -> Keys:
    """The settings, with each ${KEY} replaced by that key's value."""
    backend = {key: v for key, v in settings["backend"].items() if key not in _SHELL_LINES}
    resolved = _resolved(settings | {"backend": backend}, skipping=_OF_MODELS)
    resolved["backend"] = settings["backend"] | resolved["backend"]
    of_models = _resolved(_with_one_size(resolved, [settings[key] for key in _OF_MODELS]))
    return resolved | {key: of_models[key] for key in _OF_MODELS}


def resolve_model(keys: Keys, settings: Keys) -> Keys:
    """A model's keys, which may refer to the run's, and to one another as ${model.KEY}."""
    run = _with_one_size(settings, keys) | {"backend": None, "model_settings": keys}
    return _resolved(run)["model_settings"]


def _with_one_size(settings: Keys, keys: Any) -> Keys:
    """A model is the same in all cells of a run, so it can refer only to a size that is too."""
    pairs = [listed(pair) for pair in listed(settings["cells"])]
    sizes = {}
    for place, name in enumerate("NT"):
        if f"${{{name}}}" not in str(keys):
            continue
        values = listed(settings[name]) or [pair[place] for pair in pairs if len(pair) == 2]
        if not values or any(value != values[0] for value in values):
            raise InputError(
                f"A model's key is ${{{name}}}, so the run needs one {name}. For several, sweep "
                f"it: -m {name}=50,100."
            )
        sizes[name] = values[0]
    return settings | sizes


def _resolved(settings: Keys, skipping: tuple[str, ...] = ()) -> Keys:
    keys = [key for key in settings if key not in skipping and "${" in str(settings[key])]
    if not keys:
        return dict(settings)
    try:
        config = OmegaConf.create(_for_omegaconf(settings), flags={"allow_objects": True})
        return settings | {key: _plain(config[key]) for key in keys}
    except OmegaConfBaseException as error:
        cause = str(error).partition("\n")[0].replace("model_settings.", "model.")
        raise InputError(f"Cannot resolve an interpolation: {cause}") from None


def _for_omegaconf(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_omegaconf(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_omegaconf(item) for item in value]
    return value.replace("${model.", "${model_settings.") if isinstance(value, str) else value


def _plain(value: Any) -> Any:
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
