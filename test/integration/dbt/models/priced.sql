{{ config(materialized='view') }}

select id, city, amount * {{ var('rate') }} as price from {{ ref('orders') }}
