// A tag's key holds "<random version>:<time of its last eviction in microseconds, or 0>". An entry records that
// text for each of its tags and counts only while all are unchanged, so a lost tag can only cause a miss.

const NOW = `
local time = redis.call('TIME')
local now = time[1] .. string.format('%06d', time[2])`;

/** KEYS: tags. ARGV: a new version, the entry's lifetime. Gives the time, then each tag's text. */
export const READ_TAGS = `${NOW}
local reply = { now }
for index, key in ipairs(KEYS) do
  if not redis.call('SET', key, ARGV[1] .. ':0', 'NX', 'PX', ARGV[2]) and redis.call('PTTL', key) < tonumber(ARGV[2]) then
    redis.call('PEXPIRE', key, ARGV[2])
  end
  reply[index + 1] = redis.call('GET', key)
end
return reply`;

/**
 * KEYS: tags. ARGV: a new version, how long to remember. Gives the time.
 * It deletes first because a full Redis lets a script go on writing once it has begun.
 */
export const EVICT_TAGS = `${NOW}
for _, key in ipairs(KEYS) do
  redis.call('DEL', key)
  redis.call('SET', key, ARGV[1] .. ':' .. now, 'PX', ARGV[2])
end
return { now }`;

/** KEYS: a lock. ARGV: its holder, the time left. A time of 0 frees it. */
export const EXPIRE_OWN_LOCK = `
if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;
