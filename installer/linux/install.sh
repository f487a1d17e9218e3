#!/bin/sh
# Installs or upgrades Edmond Desk for this user, or with --remove takes it away. Neither touches a utility's records.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
target=$HOME/.local/lib/edmond-desk
program=$target/program/edmond-desk
link=$HOME/.local/bin/edmond-desk
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/edmond-desk.desktop
svg=$share/icons/hicolor/scalable/apps/edmond-desk.svg
png=$share/icons/hicolor/256x256/apps/edmond-desk.png

refuse() {
    echo "$1" >&2
    exit 2
}

install_it() {
    # Beside the old one first, so that a full disk leaves that working.
    rm -rf "$target.new"
    mkdir -p "$target.new" "${link%/*}" "${entry%/*}" "${svg%/*}" "${png%/*}"
    for part in program licenses install.sh edmond-desk.desktop edmond-desk.svg edmond-desk.png; do
        cp -RP "$here/$part" "$target.new/"
    done
    rm -rf "$target"
    mv "$target.new" "$target"
    cp "$target/edmond-desk.svg" "$svg"
    cp "$target/edmond-desk.png" "$png"
    # A desktop entry unescapes its command twice, and gives % a meaning.
    quoted=$(printf '%s' "$program" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    cp "$target/edmond-desk.desktop" "$entry"
    printf 'Exec="%s"\n' "$quoted" >>"$entry"
    if [ -e "$link" ] && ! [ "$link" -ef "$program" ]; then
        echo "$link is another copy, and was left alone. This one's command is $program."
    else
        ln -sf "$program" "$link"
    fi
    echo "Edmond Desk is installed, and is in the menu under Office. To remove it: \"$target/install.sh\" --remove"
}

remove_it() {
    if [ "$link" -ef "$program" ]; then
        rm "$link"
    fi
    rm -rf "$target" "$target.new" "$entry" "$svg" "$png"
    echo "Edmond Desk is removed. Its records were left where they are."
}

# An open window reads its files as it goes.
for running in /proc/[0-9]*/exe; do
    if [ "$running" -ef "$program" ]; then
        refuse "Edmond Desk is open. Close it, then try again."
    fi
done

case "$*" in
"") install_it ;;
--remove) remove_it ;;
*) refuse "Run it with nothing to install or upgrade, or with --remove." ;;
esac
