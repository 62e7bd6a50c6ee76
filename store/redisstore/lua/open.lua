-- Reads the header of the hash KEYS[1], creating it or marking it ready if asked.
-- ARGV: mode, version, epoch, partitions. Returns epoch, partitions, ready.
local key, mode, version, epoch, partitions = KEYS[1], unpack(ARGV)

if redis.call('EXISTS', key) == 0 then
  if mode == 'read' then
    return redis.error_reply('TANDEMABSENT no such key')
  elseif mode == 'ready' then
    return redis.error_reply('TANDEMLOST it vanished while it was being created')
  end
  redis.call('HSET', key, '#version', version, '#epoch', epoch, '#partitions', partitions,
    '#count', '0', '#mark', epoch, 'm0', epoch)
end

local stored = redis.call('HGET', key, '#version')
if not stored then
  return redis.error_reply('TANDEMCORRUPT a hash has no version')
elseif stored ~= version then
  return redis.error_reply('TANDEMVERSION ' .. stored)
end

if mode == 'ready' and redis.call('HGET', key, '#epoch') == epoch then
  redis.call('HSET', key, '#ready', '1')
elseif mode == 'create' then
  -- Changes nothing, but makes a WAIT cover whoever created the hash.
  redis.call('HSET', key, '#version', version)
end
return redis.call('HMGET', key, '#epoch', '#partitions', '#ready')
