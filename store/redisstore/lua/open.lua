-- Reads the header of the hash KEYS[1], and first changes it if the mode says so.
-- ARGV: unused, mode, epoch, partitions, state, then for 'delete' any other keys.
-- Returns epoch, partitions, ready, state.
local key, _, mode, epoch, partitions, state = KEYS[1], unpack(ARGV, 1, 5)
local FIRST, LATER = '1', '1.1'

if mode == 'delete' then -- if it has this epoch; '' is for a key that has none
  local stored = redis.pcall('HGET', key, '#epoch')
  if (type(stored) == 'string' and stored or '') == epoch then
    redis.call('UNLINK', key)
    for i = 6, #ARGV do
      redis.pcall('UNLINK', ARGV[i]) -- in a slot move it may be elsewhere
    end
  end
  return {}
end

if redis.call('EXISTS', key) == 0 then
  if mode == 'read' then
    return redis.error_reply('TANDEMABSENT no such key')
  elseif mode ~= 'create' then
    return redis.error_reply('TANDEMLOST it has vanished')
  end
  local fields = {'#version', FIRST, '#epoch', epoch, '#partitions', partitions, '#count', '0', '#mark', epoch, 'm0', epoch}
  if state ~= '' then
    fields[2], fields[#fields + 1], fields[#fields + 2] = LATER, '#state', state
  end
  redis.call('HSET', key, unpack(fields))
end

local head = redis.call('HMGET', key, '#version', '#epoch', '#state', '#retired')
local version = head[1]
if not version then
  return redis.error_reply('TANDEMCORRUPT a hash has no version')
elseif version ~= FIRST and version ~= LATER then
  return redis.error_reply('TANDEMVERSION ' .. version)
end

if mode ~= 'read' then
  -- A full server refuses a script's first write only, and never a deletion. What follows
  -- adds a few bytes at most.
  redis.call('HDEL', key, '#none')
end
if mode == 'create' then
  -- Changes nothing, but makes a WAIT cover whoever created the hash.
  redis.call('HSET', key, '#version', version)
elseif head[2] ~= epoch then
  -- The client finds out from the reply.
elseif mode == 'ready' and not head[3] then
  redis.call('HSET', key, '#ready', '1')
elseif mode == 'publish' and head[3] ~= 'dropping' then
  redis.call('HSET', key, '#ready', '1', '#version', head[4] and LATER or FIRST)
  redis.call('HDEL', key, '#state')
elseif mode == 'retire' then
  redis.call('HSET', key, '#version', LATER, '#retired', '1')
elseif mode == 'drop' and (state == '' or head[3] == state) then
  redis.call('HSET', key, '#version', LATER, '#state', 'dropping')
end
return redis.call('HMGET', key, '#epoch', '#partitions', '#ready', '#state')
