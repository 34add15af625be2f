#!/usr/bin/env bash
# Puts the repository's secrets in a keychain, and names them for `cargo xtask dist` in later steps.
set -euo pipefail

if [ -z "$CERTIFICATES" ]; then
  echo "There are no certificates, so the code will be signed ad hoc."
  exit
fi

keychain=$RUNNER_TEMP/signing.keychain-db
password=$(uuidgen)
security create-keychain -p "$password" "$keychain"
# With no settings it does not lock itself during the build.
security set-keychain-settings "$keychain"
security unlock-keychain -p "$password" "$keychain"
security list-keychains -d user -s "$keychain" login.keychain-db

base64 --decode <<<"$CERTIFICATES" >"$RUNNER_TEMP/certificates.p12"
security import "$RUNNER_TEMP/certificates.p12" -P "$CERTIFICATES_PASSWORD" -k "$keychain" \
  -T /usr/bin/codesign -T /usr/bin/productbuild
rm "$RUNNER_TEMP/certificates.p12"
security set-key-partition-list -S apple-tool:,apple: -k "$password" "$keychain" >/dev/null

identity() {
  security find-identity -v "$keychain" | grep -o -m 1 "Developer ID $1: [^\"]*" ||
    { echo "The certificates hold no valid Developer ID $1 identity." >&2; return 1; }
}
application=$(identity Application)
installer=$(identity Installer)
echo "MACOS_APPLICATION_IDENTITY=$application" >>"$GITHUB_ENV"
echo "MACOS_INSTALLER_IDENTITY=$installer" >>"$GITHUB_ENV"

if [ -n "$APPLE_ID" ]; then
  xcrun notarytool store-credentials chord-convolver \
    --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM_ID" --password "$APPLE_APP_PASSWORD"
  echo "MACOS_NOTARY_PROFILE=chord-convolver" >>"$GITHUB_ENV"
fi
