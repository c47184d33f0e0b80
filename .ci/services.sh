# Sourced by .ci/run. Exports the servers' URLs, and installs and starts on loopback any that is not given.

ensure_package() {
  command -v "$1" >/dev/null && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$2"
}

wait_for() {
  for _ in $(seq 60); do
    "$@" >/dev/null 2>&1 && return
    sleep 1
  done
  echo "No answer from: $*" >&2
  return 1
}

if [ -z "${POSTGRES_URL:-}" ]; then
  ensure_package pg_ctlcluster postgresql
  pg_isready -q -h 127.0.0.1 || pg_ctlcluster --skip-systemctl-redirect "$(ls /etc/postgresql | tail -n 1)" main start
  wait_for pg_isready -h 127.0.0.1
  as_postgres() { (cd / && runuser -u postgres -- psql -qAt -c "$1"); }
  [ -n "$(as_postgres "SELECT 1 FROM pg_roles WHERE rolname = 'mvc_kit'")" ] ||
    as_postgres "CREATE ROLE mvc_kit LOGIN CREATEDB PASSWORD 'mvc_kit'"
  [ -n "$(as_postgres "SELECT 1 FROM pg_database WHERE datname = 'mvc_kit'")" ] ||
    as_postgres "CREATE DATABASE mvc_kit OWNER mvc_kit TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C.UTF-8'"
  export POSTGRES_URL=postgres://mvc_kit:mvc_kit@127.0.0.1:5432/mvc_kit
fi

if [ -z "${MYSQL_URL:-}" ]; then
  ensure_package mariadbd mariadb-server
  mariadb-admin ping >/dev/null 2>&1 || start-stop-daemon --start --oknodo --background --exec /usr/sbin/mariadbd
  wait_for mariadb-admin ping
  mariadb -e "CREATE DATABASE IF NOT EXISTS mvc_kit CHARACTER SET utf8mb4;
    CREATE USER IF NOT EXISTS mvc_kit@'127.0.0.1' IDENTIFIED BY 'mvc_kit';
    GRANT ALL ON \`mvc_kit%\`.* TO mvc_kit@'127.0.0.1'"
  export MYSQL_URL=mysql://mvc_kit:mvc_kit@127.0.0.1:3306/mvc_kit
fi

# The outage tests start a Redis of their own, so the binary is needed even when a URL is given.
ensure_package redis-server redis-server
if [ -z "${REDIS_URL:-}" ]; then
  redis-cli ping >/dev/null 2>&1 || redis-server --daemonize yes --bind 127.0.0.1 --save '' --dir /tmp
  wait_for redis-cli ping
  export REDIS_URL=redis://127.0.0.1:6379
fi
