// A tag's key holds "<random version>:<time of its last eviction in microseconds, or 0>". An entry records that
// text for each of its tags and counts only while all are unchanged, so losing a tag turns its entries into misses.
//
// A value that is still being made has recorded nothing yet, and a lost tag would look to it like one that was never
// evicted. So evictions also go into a log: one sorted set of tag keys, scored by time. Redis can only lose the log
// as a whole, and the log knows when it was started.

/** The log lives long, so that an idle app does not have to start a new one. */
const LOG_TTL_MS = 30 * 24 * 3_600_000;

const NOW = `
local time = redis.call('TIME')
local now = time[1] .. string.format('%06d', time[2])`;

/** The start is kept as a negative score, out of reach of the trimming. */
const OPEN_LOG = `
local log = KEYS[1]
redis.call('ZADD', log, 'NX', '-' .. now, 'start')
redis.call('PEXPIRE', log, '${LOG_TTL_MS}')
local function logged(member)
  return string.format('%.0f', math.abs(tonumber(redis.call('ZSCORE', log, member) or 0)))
end
local reply = { now, logged('start') }`;

/**
 * KEYS: the log, then tags. ARGV: a new version, how long the tags must live.
 * Gives the time, the start of the log, then for each tag its text and the time of its last logged eviction.
 */
export const READ_TAGS = `${NOW}${OPEN_LOG}
for index = 2, #KEYS do
  local key = KEYS[index]
  local evictedAt = logged(key)
  local isNew = redis.call('SET', key, ARGV[1] .. ':' .. evictedAt, 'NX', 'PX', ARGV[2])
  if not isNew and redis.call('PTTL', key) < tonumber(ARGV[2]) then redis.call('PEXPIRE', key, ARGV[2]) end
  table.insert(reply, redis.call('GET', key))
  table.insert(reply, evictedAt)
end
return reply`;

/**
 * KEYS: the log, then tags. ARGV: a new version, how long to remember. Gives the time and the start of the log.
 * It deletes first because a full Redis lets a script go on writing once it has begun.
 */
export const EVICT_TAGS = `${NOW}
redis.call('DEL', KEYS[2])${OPEN_LOG}
for index = 2, #KEYS do
  redis.call('SET', KEYS[index], ARGV[1] .. ':' .. now, 'PX', ARGV[2])
  redis.call('ZADD', log, now, KEYS[index])
end
redis.call('ZREMRANGEBYSCORE', log, 0, string.format('%.0f', now - ARGV[2] * 1000))
return reply`;

/** KEYS: a lock. ARGV: its holder, the time left. A time of 0 frees it. */
export const EXPIRE_OWN_LOCK = `
if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;
