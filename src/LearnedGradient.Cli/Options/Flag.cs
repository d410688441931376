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

    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        new Option<string?>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    public static Option<string?> Output(string placeholder, string description, bool required = false) =>
        new("--output", "-o") { HelpName = placeholder, Description = description, Required = required };

    public static bool Has(this ParseResult args, Option option) => args.GetResult(option) is { Implicit: false };

    /// <summary>Refuses options that would be ignored.</summary>
    public static void Refuse(this ParseResult args, string reason, params IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(args.Has) is { } option)
            throw new UsageException($"{option.Name} {reason}. Leave it out.");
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
