namespace LearnedGradient.IO;

/// <summary>Models as .safetensors files, and the ones that come with the library.</summary>
public static class ModelFile
{
    /// <summary>The model in a training run's folder.</summary>
    internal const string NameInFolder = "model" + Extension;

    private const string Extension = ".safetensors";

    /// <summary>The names that <see cref="Bundled"/> accepts.</summary>
    public static IReadOnlyList<string> BundledNames { get; } =
        [.. typeof(ModelFile).Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length])
            .Order(StringComparer.Ordinal)];

    /// <summary>Reads a model, or the model within a checkpoint, onto the CPU.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged, or from a newer version.</exception>
    public static Model Read(string path) => StoredModel.Read(path).Load();

    /// <summary>Loads a model that comes with the library, such as "general", onto the CPU.</summary>
    /// <exception cref="InvalidInputException">No model has this name.</exception>
    public static Model Bundled(string name) => ReadBundled(name).Load();

    /// <summary>Writes a model atomically.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or a weight is not finite.</exception>
    public static void Write(string path, Model model) => SafeTensors.Write(
        path,
        StoredModel.ToArrays(StoredModel.Parameters(model.Scheme)),
        ModelMetadata.Encode(model.Card, ModelMetadata.ModelFormat));

    /// <summary>A bundled model by name; otherwise a file, or the model of a training folder.</summary>
    internal static StoredModel Find(string nameOrPath) =>
        BundledNames.Contains(nameOrPath) ? ReadBundled(nameOrPath)
        : Directory.Exists(nameOrPath) ? StoredModel.Read(Path.Combine(nameOrPath, NameInFolder))
        : File.Exists(nameOrPath) || Path.HasExtension(nameOrPath) ? StoredModel.Read(nameOrPath)
        : ReadBundled(nameOrPath);

    private static StoredModel ReadBundled(string name)
    {
        using Stream stream = typeof(ModelFile).Assembly.GetManifestResourceStream(name + Extension)
            ?? throw new InvalidInputException(
                name, "There is no such model.", $"Give a {Extension} file, or one of {string.Join(", ", BundledNames)}.");
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) =
            SafeTensors.Read(stream, name);
        return new StoredModel(name, ModelMetadata.Decode(metadata, name), arrays);
    }
}
