using Mono.Cecil;

namespace MyAdChoices.Engine.Tests;

/// <summary>A folder is a namespace, so the compiled code shows which folder uses which.</summary>
internal sealed class LayoutTests
{
    private const string Root = "MyAdChoices.Engine";

    private static readonly string[] Layers = ["Interception", "PageChannel", "Judging", "Revisits", "Visits", "History", "Web"];

    [Test]
    public void No_folder_depends_on_itself_through_others()
    {
        var uses = Uses();
        IEnumerable<string> Reached(string folder)
        {
            var reached = uses[folder].ToHashSet();
            for (var count = -1; count != reached.Count;)
            {
                count = reached.Count;
                reached.UnionWith([.. reached.SelectMany(next => uses[next])]);
            }

            return reached;
        }

        Assert.That(Reached("Interception"), Is.SupersetOf(Layers[1..]));
        Assert.That(uses.Select(folder => folder.Key).Where(folder => Reached(folder).Contains(folder)), Is.Empty);
    }

    [Test]
    public void The_layers_depend_only_downward()
    {
        var uses = Uses();
        var upward = Layers.SelectMany((folder, level) => uses[folder].Intersect(Layers[..level]).Select(used => $"{folder} uses {used}"));

        Assert.That(upward, Is.Empty);
    }

    private static ILookup<string, string> Uses()
    {
        using var module = ModuleDefinition.ReadModule(typeof(AdEngine).Assembly.Location);
        return module.GetTypes().SelectMany(type => Mentioned(type).SelectMany(Parts).Select(used => (From: FolderOf(type), To: FolderOf(used))))
            .Where(use => use is { From: not null, To: not null } && use.From != use.To).Distinct().ToLookup(use => use.From, use => use.To);
    }

    private static IEnumerable<TypeReference> Mentioned(TypeDefinition type) =>
    [
        type.BaseType, .. type.Interfaces.Select(implemented => implemented.InterfaceType), .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand as TypeReference ?? (instruction.Operand as MemberReference)?.DeclaringType),
    ];

    private static IEnumerable<TypeReference> Parts(TypeReference type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
        TypeSpecification wrapped => Parts(wrapped.ElementType),
        _ => [type],
    };

    private static string FolderOf(TypeReference type) =>
        type.DeclaringType is { } outer ? FolderOf(outer)
        : type.Namespace == Root ? "the top folder"
        : type.Namespace.StartsWith($"{Root}.", StringComparison.Ordinal) ? type.Namespace.Split('.')[2]
        : null;
}
