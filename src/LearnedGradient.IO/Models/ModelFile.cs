namespace LearnedGradient.IO;

/// <summary>Models as .safetensors files, and the ones that come with the library.</summary>
public static class ModelFile
{
    /// <summary>The model in a training run's folder.</summary>
    internal const string NameInFolder = "model" + Extension;

    internal const string General = "general";

    private const string Extension = ".safetensors";

    private static readonly Lazy<StoredModel[]> LazySpecialists = new(() => [ReadBundled("ellipses"), ReadBundled("heads")]);

    /// <summary>The names that <see cref="Bundled"/> accepts.</summary>
    public static IReadOnlyList<string> BundledNames { get; } =
        [.. typeof(ModelFile).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsIn(Extension))
            .Select(name => name[..^Extension.Length])
            .Order(StringComparer.Ordinal)];

    /// <summary>The bundled models that were each made for one scanner.</summary>
    internal static StoredModel[] Specialists => LazySpecialists.Value;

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

    /// <summary>Finds a bundled model by name; otherwise a model file, or the model of a training folder.</summary>
    /// <exception cref="InvalidInputException">There is no such model, or it is damaged.</exception>
    public static StoredModel Find(string nameOrPath) =>
        BundledNames.Contains(nameOrPath) ? ReadBundled(nameOrPath)
        : Directory.Exists(nameOrPath) ? StoredModel.Read(Path.Combine(nameOrPath, NameInFolder))
        : File.Exists(nameOrPath) || Path.HasExtension(nameOrPath) ? StoredModel.Read(nameOrPath)
        : ReadBundled(nameOrPath);

    /// <summary>Chooses the bundled model that was trained for such a scan, or else the general one.</summary>
    /// <param name="acquisition">How the scan was measured.</param>
    /// <param name="sinogram">A typical slice of it, as <c>[view, column]</c> or a batch of one.</param>
    public static StoredModel BestFor(Acquisition acquisition, Tensor sinogram) =>
        Array.Find(Specialists, model => model.Card.Fits(acquisition) && model.Mismatch(acquisition, sinogram) is null)
        ?? ReadBundled(General);

    /// <summary>Converts a weight file of the paper's authors, which was trained for the given scanner.</summary>
    /// <exception cref="InvalidInputException">The file does not hold the paper's network, or is also the output.</exception>
    public static void ImportPaperWeights(string weightsPath, Acquisition acquisition, string modelPath)
    {
        OutputGuard.RequireApart(modelPath, weightsPath);
        using Model model = PaperWeights.Import(weightsPath, acquisition);
        Write(modelPath, model);
    }

    /// <summary>A bundled name goes before a training folder of the same name.</summary>
    internal static void WarnOfHiddenFolder(StoredModel model, Action<string> warn)
    {
        if (model.IsBundled && File.Exists(Path.Combine(model.Source, NameInFolder)))
            warn($"Using the bundled model {model.Source}. For the folder of that name, write ./{model.Source}.");
    }

    private static StoredModel ReadBundled(string name)
    {
        using Stream stream = typeof(ModelFile).Assembly.GetManifestResourceStream(name + Extension)
            ?? throw new InvalidInputException(
                name, "There is no such model.", $"Give a {Extension} file, or one of {string.Join(", ", BundledNames)}.");
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) =
            SafeTensors.Read(stream, name);
        return new StoredModel(name, ModelMetadata.Decode(metadata, name), arrays) { IsBundled = true };
    }
}
