using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace MyAdChoices.ModelBuilder;

/// <summary>all-MiniLM-L6-v2 as NuGet ships it: resources of an assembly, which is read here without being loaded.</summary>
internal static class PackedModel
{
    public static byte[] Read(string resourceName)
    {
        var path = typeof(PackedModel).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "PackedModel").Value!;
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        var resource = metadata.ManifestResources.Select(metadata.GetManifestResource)
            .Single(resource => metadata.GetString(resource.Name).EndsWith(resourceName, StringComparison.Ordinal));
        var content = image.GetSectionData(image.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress + (int)resource.Offset).GetReader();
        return content.ReadBytes(content.ReadInt32());
    }
}
