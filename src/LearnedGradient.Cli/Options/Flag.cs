using System.Globalization;
using System.Numerics;

namespace LearnedGradient.Cli;

/// <summary>Short ways to declare options and to read those whose text has a form of its own.</summary>
internal static class Flag
{
    public static Option<T> Of<T>(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    /// <summary>A finite number. The default parser takes a comma for a thousands separator, and so 0,2 for 2.</summary>
    public static Option<double?> Number(string name, string placeholder, string description) => new(name)
    {
        HelpName = placeholder,
        Description = description,
        CustomParser = result =>
        {
            if (TryParse(result.Tokens[0].Value, out double number))
                return number;
            result.AddError($"{name} is '{result.Tokens[0].Value}'. Give a number, with a point for decimals.");
            return null;
        },
    };

    public static bool TryParse<T>(string text, out T number)
        where T : struct, INumberBase<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && T.IsFinite(number);

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static Option<string?> OneOf(string name, string description, params string[] choices) =>
        new Option<string?>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    /// <summary>One of an enum's names, in lower case with hyphens.</summary>
    public static Option<string?> OneOf<T>(string name, string description)
        where T : struct, Enum => OneOf(name, description, [.. Enum.GetNames<T>().Select(FlagWording.Kebab)]);

    public static Option<string?> Dataset(string description) => OneOf("--dataset", description, [.. SimulationJob.Datasets]);

    public static Option<double?> Noise() => Number(
        "--noise", "LEVEL", "Gaussian noise as a fraction of the mean line integral [default: 0.05 for ellipses]; 0 for none");

    public static Option<string?> Window(string picture) =>
        Of<string?>("--window", "LOW:HIGH", $"The image values that {picture} shows as black and white");

    public static Option<string?> Projector() =>
        OneOf<ProjectorKind>("--projector", "How to project on the CPU [default: automatic, the faster]");

    public static Option<string?> SaveShifts() => Of<string?>("--save-shifts", "FILE", "Write the shifts that --align finds");

    public static Option<string?> Output(string placeholder, string description, bool required = false) =>
        new("--output", "-o") { HelpName = placeholder, Description = description, Required = required };

    /// <summary>Adds the name that other programs use.</summary>
    public static Option<T> Also<T>(this Option<T> option, string alias)
    {
        option.Aliases.Add(alias);
        return option;
    }

    public static bool Has(this ParseResult args, Option option) => args.GetResult(option) is { Implicit: false };

    /// <summary>Refuses options that would be ignored.</summary>
    public static void Refuse(this ParseResult args, string reason, params IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(args.Has) is { } option)
            throw new UsageException($"{option.Name} {reason}. Leave it out.");
    }

    public static T? Member<T>(this ParseResult args, Option<string?> option)
        where T : struct, Enum =>
        args.GetValue(option) is { } text
            ? Enum.Parse<T>(text.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : null;

    public static Estimable? NumberOrAuto(this ParseResult args, Option<string?> option) => args.GetValue(option) switch
    {
        null => null,
        "auto" => Estimable.Auto,
        var text when TryParse(text, out double number) => number,
        var text => throw new UsageException($"{option.Name} is '{text}'. Give a number, with a point for decimals, or auto."),
    };

    public static DisplayWindow? Window(this ParseResult args, Option<string?> option) =>
        args.Numbers<float>(option, ':', n => n is [float low, float high] && low < high, "LOW:HIGH, such as 0.1:0.4")
            is [float low, float high]
            ? new DisplayWindow(low, high)
            : null;

    /// <summary>"500M", "4G" or "1.5GB", in powers of 1024 as schedulers count them.</summary>
    public static long? Bytes(this ParseResult args, Option<string?> option)
    {
        if (args.GetValue(option) is not { } text)
            return null;
        string size = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        return size is [.., var unit] && "KMGT".IndexOf(unit) is >= 0 and int power && TryParse(size[..^1], out double number)
            ? long.CreateSaturating(number * Math.Pow(1024, power + 1))
            : throw new UsageException($"{option.Name} is '{text}'. Give a size with its unit, such as 800M or 4G.");
    }

    /// <summary>Numbers with a separator between them. An empty part is null.</summary>
    public static T?[]? Numbers<T>(
        this ParseResult args, Option<string?> option, char separator, Func<T?[], bool> isValid, string form)
        where T : struct, INumberBase<T>
    {
        if (args.GetValue(option) is not { } text)
            return null;

        T?[] numbers = [.. text.Split(separator).Select(part =>
            part.Length == 0 ? (T?)null
            : TryParse(part, out T number) ? number
            : throw Malformed())];
        return isValid(numbers) ? numbers : throw Malformed();

        UsageException Malformed() => new($"{option.Name} is '{text}'. Give it as {form}.");
    }

    /// <summary>"3" or "10:20" as in Python: from 0, the end left out, and negative numbers counting from the end.</summary>
    public static Range? Range(this ParseResult args, Option<string?> option)
    {
        return args.Numbers<int>(option, ':', n => n is [not null] or [_, _], "N or FIRST:END, counted from 0") switch
        {
            [int only] => At(only)..(only == -1 ? ^0 : At(only + 1)),
            [var first, var end] => At(first ?? 0)..(end is null ? ^0 : At(end.Value)),
            _ => null,
        };

        static Index At(int index) => index < 0 ? ^-index : index;
    }
}
