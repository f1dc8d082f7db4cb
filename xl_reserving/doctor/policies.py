"""Windows settings that are known to stop the add-in."""

from xl_reserving.doctor.findings import Finding, Verdict
from xl_reserving.hosts.system import registry_value

_USER, _MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_TRUSTED = rf"{_SECURITY}\Trusted Locations"
_DEFENDER = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
# Hive, key, value, the data that blocks, and what that means.
_POLICIES = (
    (_USER, _SECURITY, "RequireAddinSig", "1", "Excel loads only signed add-ins"),
    (_USER, _SECURITY, "DisableAllAddins", "1", "Excel loads no add-ins"),
    (_USER, _TRUSTED, "AllLocationsDisabled", "1", "XLSTART is not trusted"),
    (_USER, r"Microsoft\Office\16.0\Common", "VbaOff", "1", "VBA is turned off"),
    (_MACHINE, r"Microsoft\Office\16.0\Common", "VbaOff", "1", "VBA is turned off"),
    (_USER, r"Microsoft\Windows\System", "DisableCMD", "1", "cmd.exe, which starts Python, is off"),
    (
        *(_MACHINE, _DEFENDER, "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "1"),
        "Defender stops Office from starting other programs",
    ),
    (
        *(_MACHINE, _DEFENDER, "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b", "1"),
        "Defender stops macros from calling Windows",
    ),
)


def blocking_policies() -> list[Finding]:
    remedy = "Ask whoever manages this computer for an exception. Until then, use recalc."
    found = [
        Finding("Policies", Verdict.FAULT, rf"{meaning} ({hive}\{path}\{name})", remedy)
        for hive, key, name, blocking, meaning in _POLICIES
        for path in (rf"Software\Policies\{key}", rf"Software\{key}")
        if registry_value(hive, path, name) == blocking
    ]
    return found or [Finding("Policies", Verdict.OK, "none of those known to block the add-in")]
