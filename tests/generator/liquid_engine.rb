# Renders cases with Ruby's Liquid. Reads a case from each line of JSON, and answers with one.
require 'json'
require 'liquid'

ENV['TZ'] = 'UTC'

# Liquid leaves `blank` to its host. This is what Shopify documents.
class Object
  def blank?
    respond_to?(:empty?) ? empty? : !self
  end
end

class String
  def blank?
    strip.empty?
  end
end

Partials = Struct.new(:files, :extension) do
  def read_template_file(name)
    files.fetch(name + extension) { raise Liquid::FileSystemError, "no partial '#{name}'" }
  end
end

def render(sample)
  main = sample['template']
  context = Liquid::Context.build(
    static_environments: sample['context'], rethrow_errors: true,
    registers: { file_system: Partials.new(sample['files'], main[/\..*/]) }
  )
  ['output', Liquid::Template.parse(sample['files'][main]).render!(context)]
rescue StandardError => e
  ['error', e.message]
end

# The strict grammar first and the lax one after it, as in platen.
Liquid::Template.error_mode = :warn
$stdout.sync = true
$stdin.set_encoding('UTF-8').each_line { |line| puts JSON.generate(render(JSON.parse(line))) }
